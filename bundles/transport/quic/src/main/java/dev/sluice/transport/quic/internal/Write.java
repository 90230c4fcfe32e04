package dev.sluice.transport.quic.internal;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.transport.multiplexed.LinkStream;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/** One queued call of {@link LinkStream#write}. It leaves the caller's positions alone. */
final class Write {
  private final CompletableFuture<Void> taken = new CompletableFuture<>();
  private final ByteBuffer[] buffers;
  private final boolean last;
  private int next;

  Write(boolean last, ByteBuffer[] written) {
    this.last = last;
    this.buffers = new ByteBuffer[written.length];
    for (int i = 0; i < written.length; i++) {
      buffers[i] = written[i].duplicate();
    }
  }

  CompletableFuture<Void> taken() {
    return taken;
  }

  boolean isLast() {
    return last;
  }

  long remaining() {
    long bytes = 0;
    for (ByteBuffer buffer : buffers) {
      bytes += buffer.remaining();
    }
    return bytes;
  }

  /** Copies as much as fits, and tells whether that was all. */
  boolean moveTo(ByteBuf piece) {
    for (; next < buffers.length; next++) {
      ByteBuffer buffer = buffers[next];
      if (buffer.remaining() > piece.writableBytes()) {
        piece.writeBytes(ByteStreams.take(buffer, piece.writableBytes()));
        return false;
      }
      if (buffer.hasRemaining()) {
        piece.writeBytes(buffer);
      }
    }
    return true;
  }
}
