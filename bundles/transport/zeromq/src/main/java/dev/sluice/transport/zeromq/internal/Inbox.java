package dev.sluice.transport.zeromq.internal;

import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a socket's bytes into frames. It grows with the bytes that came, not with a length field.
 */
final class Inbox {
  private static final int LEAST = 1024;
  private static final int AMPLE = 64 * 1024;

  private ByteBuffer bytes = ByteBuffer.allocate(LEAST).limit(0);

  /** Reads once, and tells whether the channel is still open. */
  boolean readFrom(ReadableByteChannel channel) throws IOException {
    int capacity = bytes.capacity();
    if (bytes.remaining() == capacity || (bytes.limit() == capacity && capacity < AMPLE)) {
      bytes = ByteBuffer.allocate(2 * capacity).put(bytes);
    } else if (!bytes.hasRemaining() && capacity > AMPLE) {
      bytes = ByteBuffer.allocate(AMPLE);
    } else {
      bytes.compact();
    }
    int count = channel.read(bytes);
    bytes.flip();
    return count >= 0;
  }

  byte @Nullable [] greeting() {
    return bytes.remaining() < Commands.GREETING ? null : Commands.take(bytes, Commands.GREETING);
  }

  /** The next frame, if all of it is here. */
  @Nullable Frame frame(long limit) throws ProtocolException {
    int at = bytes.position();
    int header = bytes.hasRemaining() && (bytes.get(at) & Frame.LONG) != 0 ? 9 : 2;
    if (bytes.remaining() < header) {
      return null;
    }
    long length = header == 2 ? bytes.get(at + 1) & 0xFF : bytes.getLong(at + 1);
    if (length < 0 || length > limit) {
      throw new ProtocolException("a message is too long");
    }
    if (bytes.remaining() - header < length) {
      return null;
    }
    return new Frame(bytes.get(at), Commands.take(bytes.position(at + header), (int) length));
  }

  int size() {
    return bytes.remaining();
  }

  void discard() {
    bytes.position(bytes.limit());
  }

  /** Gives up the buffer. Nothing is read after this. */
  void close() {
    bytes = ByteBuffer.allocate(0);
  }
}
