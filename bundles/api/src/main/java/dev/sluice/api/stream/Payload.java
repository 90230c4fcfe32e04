package dev.sluice.api.stream;

import java.nio.ByteBuffer;
import org.osgi.annotation.versioning.ConsumerType;

/** Bytes of known length that can be read more than once, until their owner closes them. */
@ConsumerType
public interface Payload extends AutoCloseable {

  /** The remaining bytes of a buffer that the caller no longer changes. */
  static Payload of(ByteBuffer buffer) {
    ByteBuffer bytes = buffer.slice();
    return new Payload() {
      @Override
      public long length() {
        return bytes.limit();
      }

      @Override
      public ByteBuffer read(long position, int most) {
        return bytes.slice((int) position, Math.min(most, bytes.limit() - (int) position));
      }

      @Override
      public void close() {}
    };
  }

  long length();

  /**
   * Between one and {@code most} bytes from a position before the end. They outlive the payload.
   */
  ByteBuffer read(long position, int most);

  /** A view of some of the bytes. Closing it does nothing. */
  default Payload slice(long start, long length) {
    Payload whole = this;
    return new Payload() {
      @Override
      public long length() {
        return length;
      }

      @Override
      public ByteBuffer read(long position, int most) {
        return whole.read(start + position, (int) Math.min(most, length - position));
      }

      @Override
      public void close() {}
    };
  }

  /** Streams the bytes from the start. The payload stays open. */
  default ByteStream open(Metadata metadata) {
    return new PayloadStream(this, metadata, false);
  }

  /** Streams the bytes from the start, and closes the payload with the stream's outcome. */
  default ByteStream consume(Metadata metadata) {
    return new PayloadStream(this, metadata, true);
  }

  @Override
  void close();
}
