package dev.sluice.transport.zeromq.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.util.ArrayDeque;
import java.util.Deque;

/** Bytes that wait for a socket, packed so that many small frames leave in one write. */
final class Outbox {
  private static final int LEAST = 1024;
  private static final int MOST = 64 * 1024;
  private static final int HEADER = 9;

  private final Deque<ByteBuffer> buffers = new ArrayDeque<>();
  private long size;

  long size() {
    return size;
  }

  void add(byte[] bytes) {
    buffers.add(ByteBuffer.wrap(bytes));
    size += bytes.length;
  }

  void add(Frame frame) {
    int length = frame.body().length;
    boolean large = length > 0xFF;
    int total = length + (large ? HEADER : 2);
    ByteBuffer tail = buffers.peekLast();
    if (tail == null || tail.capacity() - tail.limit() < total) {
      tail = ByteBuffer.allocate(Math.max(total, (int) Math.min(MOST, LEAST + size))).limit(0);
      buffers.add(tail);
    }
    int at = tail.limit();
    tail.limit(at + total).put(at + total - length, frame.body());
    if (large) {
      tail.put(at, (byte) (frame.flags() | Frame.LONG)).putLong(at + 1, length);
    } else {
      tail.put(at, (byte) frame.flags()).put(at + 1, (byte) length);
    }
    size += total;
  }

  /** Writes as much as the channel takes. */
  void writeTo(WritableByteChannel channel) throws IOException {
    while (!buffers.isEmpty()) {
      size -= channel.write(buffers.element());
      if (buffers.element().hasRemaining()) {
        return;
      }
      buffers.remove();
    }
  }

  void clear() {
    buffers.clear();
    size = 0;
  }
}
