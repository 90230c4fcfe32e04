package dev.sluice.api.stream;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Optional;

/** A stream's chunks, for blocking code. */
final class ChunkInputStream extends InputStream {
  private final ByteStream stream;
  private ByteBuffer chunk = ByteBuffer.allocate(0);
  private boolean ended;

  ChunkInputStream(ByteStream stream) {
    this.stream = stream;
  }

  @Override
  public int read() {
    return fill() ? chunk.get() & 0xFF : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    if (length == 0) {
      return 0;
    }
    if (!fill()) {
      return -1;
    }
    int count = Math.min(length, chunk.remaining());
    chunk.get(bytes, offset, count);
    return count;
  }

  @Override
  public int available() {
    return chunk.remaining();
  }

  private boolean fill() {
    if (!chunk.hasRemaining() && !ended) {
      Optional<ByteBuffer> next = Async.await(stream.read(ByteStream.CREDIT));
      ended = next.isEmpty();
      chunk = next.orElse(chunk);
    }
    return !ended;
  }
}
