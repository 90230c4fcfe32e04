package dev.sluice.api.transport.multiplexed;

import dev.sluice.api.transport.HostPort;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.osgi.annotation.versioning.ConsumerType;

/** Makes and accepts connections. A failed future says why in words for a user. */
@ConsumerType
public interface MultiplexedTransport {

  /** Listens, and gives each connection to {@code accept} on its thread, after the handshake. */
  CompletableFuture<Listener> listen(
      HostPort address, LinkSettings settings, Function<Link, Link.Handler> accept);

  /**
   * Connects, verifies the server's name, and gives the connection to {@code accept} on its thread
   * before the future completes. The server may still refuse this side's certificate afterwards.
   */
  CompletableFuture<Link> connect(
      HostPort address, LinkSettings settings, Function<Link, Link.Handler> accept);

  /**
   * The same, for one address of a name. The server's certificate must be valid for that name, or,
   * where a transport cannot check that, for the address.
   */
  default CompletableFuture<Link> connect(
      HostPort address, String name, LinkSettings settings, Function<Link, Link.Handler> accept) {
    return connect(address, settings, accept);
  }

  /** A bound port. */
  @ConsumerType
  interface Listener {

    /** With the port that it really got. */
    HostPort address();

    /** Ends the connections that are left. Completes once the port is free. */
    CompletableFuture<Void> close();
  }
}
