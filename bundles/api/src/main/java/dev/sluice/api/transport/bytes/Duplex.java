package dev.sluice.api.transport.bytes;

import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/** An open connection. One thread may read while another writes. */
@ConsumerType
public interface Duplex extends AutoCloseable {
  /** Waits for at least one byte, and returns how many came, or -1 at the end. */
  int read(byte[] into) throws IOException;

  /** Returns once all the bytes have been handed to the system. */
  void write(byte[] bytes) throws IOException;

  /** The other end, for messages. */
  String peer();

  /** Ends a read or write that is waiting. May be called from any thread, more than once. */
  @Override
  void close();
}
