package dev.sluice.api.transport.bytes;

import dev.sluice.api.transport.HostPort;
import java.io.IOException;
import java.time.Duration;
import org.osgi.annotation.versioning.ConsumerType;

/** Makes and takes TCP connections. */
@ConsumerType
public interface SocketTransport {
  /** A bound port. */
  interface Listener extends AutoCloseable {
    /** The address, with the port that it really got. */
    HostPort address();

    /** Waits for the next connection. Throws once the listener is closed. */
    Duplex accept() throws IOException;

    /** Frees the port, and leaves accepted connections open. */
    @Override
    void close();
  }

  Duplex connect(HostPort address, Duration timeout) throws IOException;

  Listener listen(HostPort address) throws IOException;
}
