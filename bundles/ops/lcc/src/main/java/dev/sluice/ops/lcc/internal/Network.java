package dev.sluice.ops.lcc.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.bytes.SerialTransport;
import dev.sluice.api.transport.bytes.SocketTransport;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.NodeId;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every subcommand, which say how to reach the nodes. */
class Network {
  @Option(
      names = "--connect",
      paramLabel = "HOST:PORT",
      description = "The GridConnect hub to join (default: 127.0.0.1:12021).")
  @Nullable String hub;

  @Option(
      names = "--serial",
      paramLabel = "PORT",
      description = "A GridConnect adapter, in place of a hub.")
  @Nullable String serial;

  @Option(names = "--baud", paramLabel = "N", description = "Its speed (default: 57600).")
  int baud = 57_600;

  @Option(
      names = "--flow-control",
      paramLabel = "KIND",
      description = "none (default), rts-cts or xon-xoff.")
  String flowControl = "none";

  @Option(
      names = "--node-id",
      paramLabel = "ID",
      description = "Our own ID (default: a random one).")
  @Nullable String id;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long a node may take to answer (default: 20s).")
  String timeout = "20s";

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  LccNode join(SocketTransport sockets, SerialTransport ports, Path oldContent) throws IOException {
    if (hub != null && serial != null) {
      throw new ConfigurationException("give --connect or --serial, not both");
    }
    LccNode.Builder node =
        LccNode.builder()
            .name("sluice lcc")
            .keepOldContentIn(oldContent)
            .timeout(Arguments.duration("--timeout", timeout));
    if (id != null) {
      node.id(Arguments.parse("--node-id", id, NodeId::parse));
    }
    if (serial != null) {
      return node.serial(
              ports,
              serial,
              baud,
              Arguments.choice("--flow-control", flowControl, SerialTransport.FlowControl.class))
          .start();
    }
    return node.connect(
            sockets, Arguments.parse("--connect", hub == null ? "12021" : hub, HostPort::parse))
        .start();
  }
}
