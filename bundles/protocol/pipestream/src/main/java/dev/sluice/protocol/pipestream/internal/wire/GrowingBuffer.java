package dev.sluice.protocol.pipestream.internal.wire;

import java.nio.ByteBuffer;

/** Bytes that collect. It grows with what arrives, never on the word of a length field (10.3). */
public final class GrowingBuffer {
  private static final ByteBuffer NONE = ByteBuffer.allocate(0);

  private ByteBuffer bytes = NONE;

  /** Moves all that remains of {@code data} in. */
  public void add(ByteBuffer data) {
    if (bytes.remaining() < data.remaining()) {
      int needed = bytes.position() + data.remaining();
      bytes = ByteBuffer.allocate(Math.max(needed, 2 * bytes.position())).put(view());
    }
    if (data.hasRemaining()) {
      bytes.put(data);
    }
  }

  public int size() {
    return bytes.position();
  }

  public ByteBuffer view() {
    return bytes.slice(0, bytes.position());
  }

  /** Hands over all the bytes, and starts again. */
  public ByteBuffer take() {
    ByteBuffer all = view();
    bytes = NONE;
    return all;
  }
}
