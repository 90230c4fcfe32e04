package dev.sluice.protocol.iota;

import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.stream.Stream;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Where messages are kept. Nobody has to trust it. Calls block, and fail with unchecked exceptions.
 */
@ConsumerType
public interface Transport extends AutoCloseable {
  /** Returns once the message is kept. It never replaces another at the same address. */
  void send(Address address, Bytes message);

  /** All that is filed at an address, junk too, the oldest first. It is read as it is consumed. */
  Stream<Bytes> fetch(Address address);

  /** Whether messages may come back with zeros after them, as from the {@link LegacyTangle}. */
  default boolean pads() {
    return false;
  }

  @Override
  default void close() {}
}
