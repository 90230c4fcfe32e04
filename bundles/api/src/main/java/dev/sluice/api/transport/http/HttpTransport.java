package dev.sluice.api.transport.http;

import dev.sluice.api.transport.HostPort;
import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/** Serves and calls HTTP. */
@ConsumerType
public interface HttpTransport {
  /** Listens, and returns once the port is bound. Without TLS it binds loopback only. May block. */
  Listener listen(HostPort address, ServerSettings settings, HttpHandler handler)
      throws IOException;

  /**
   * A handler that sends each request to the server that its URI names. It follows no redirect,
   * verifies the server's name, and leaves its idle connections to the transport. May block.
   *
   * <p>A call completes with any status, once the headers are in; the caller reads or cancels the
   * body. It fails with an {@link IOException} in words for a user, which is an {@link
   * javax.net.ssl.SSLPeerUnverifiedException} if the certificate was refused.
   */
  HttpHandler client(ClientSettings settings) throws IOException;

  /** A bound port. */
  @ConsumerType
  interface Listener extends AutoCloseable {
    /** With the port that it really got. */
    HostPort address();

    /** Frees the port, waits a few seconds for replies under way, and ends all connections. */
    @Override
    void close();
  }
}
