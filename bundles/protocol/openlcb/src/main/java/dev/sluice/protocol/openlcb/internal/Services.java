package dev.sluice.protocol.openlcb.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.bytes.SerialTransport;
import dev.sluice.api.transport.bytes.SocketTransport;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.OpenLcb;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** What the service and the connector share. */
@Component(service = {Services.class, OpenLcb.class})
public final class Services implements OpenLcb {
  final SocketTransport sockets;
  final SerialTransport ports;
  final Path oldContent;

  /** The node that {@code openlcb:NAME} means. */
  final AtomicReference<@Nullable RunningNode> own = new AtomicReference<>();

  /** The routes that take its streams. They outlive a restart of the service. */
  final Receivers receivers = new Receivers();

  @Activate
  public Services(
      @Reference(policyOption = ReferencePolicyOption.GREEDY) SocketTransport sockets,
      @Reference(policyOption = ReferencePolicyOption.GREEDY) SerialTransport ports,
      @Reference Home home) {
    oldContent = home.data().resolve("lcc");
    this.sockets = sockets;
    this.ports = ports;
  }

  @Override
  public LccNode.Builder connect(HostPort hub) {
    return LccNode.builder().connect(sockets, hub);
  }

  @Override
  public LccNode.Builder listen(HostPort address) {
    return LccNode.builder().listen(sockets, address);
  }

  @Override
  public LccNode.Builder serial(String port, int baud, SerialTransport.FlowControl flowControl) {
    return LccNode.builder().serial(ports, port, baud, flowControl);
  }

  RunningNode node() {
    RunningNode running = own.get();
    if (running == null) {
      throw new ConfigurationException(
          "openlcb:NAME means this gateway's openlcb service, and none runs; write openlcb://HOST:PORT/NODE");
    }
    return running;
  }
}
