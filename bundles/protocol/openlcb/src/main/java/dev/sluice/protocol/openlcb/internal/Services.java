package dev.sluice.protocol.openlcb.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.transport.bytes.SerialTransport;
import dev.sluice.api.transport.bytes.SocketTransport;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** What the service and the connector share. */
@Component(service = Services.class)
public final class Services {
  final SocketTransport sockets;
  final SerialTransport ports;
  final Path oldContent;

  /** The node that {@code openlcb:NAME} means. */
  final AtomicReference<@Nullable RunningNode> own = new AtomicReference<>();

  /** The routes that take its streams. They outlive a restart of the service. */
  final Receivers receivers = new Receivers();

  @Activate
  public Services(
      @Reference SocketTransport sockets, @Reference SerialTransport ports, @Reference Home home) {
    oldContent = home.data().resolve("lcc");
    this.sockets = sockets;
    this.ports = ports;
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
