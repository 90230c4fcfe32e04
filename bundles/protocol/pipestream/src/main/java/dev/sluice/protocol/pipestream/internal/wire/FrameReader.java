package dev.sluice.protocol.pipestream.internal.wire;

import dev.sluice.api.stream.ByteStreams;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** Cuts the control stream into frames, however its bytes arrive. */
public final class FrameReader {
  private final Draft02 dialect;
  private final GrowingBuffer unfinished = new GrowingBuffer();
  private long awaited;
  private long skipping;

  public FrameReader(Draft02 dialect) {
    this.dialect = dialect;
  }

  public void read(ByteBuffer data, Consumer<Frame> frames) {
    ByteBuffer bytes = data;
    if (unfinished.size() > 0) {
      unfinished.add(data);
      if (unfinished.size() < awaited) {
        return;
      }
      bytes = unfinished.take();
    }
    while (bytes.hasRemaining()) {
      if (skipping > 0) {
        skipping -= ByteStreams.take(bytes, (int) skipping).remaining();
        continue;
      }
      long size = dialect.size(bytes);
      if (size < 0) {
        skipping = -size;
      } else if (size == 0 || size > bytes.remaining()) {
        awaited = size;
        unfinished.add(bytes);
      } else {
        frames.accept(dialect.decode(ByteStreams.take(bytes, (int) size)));
      }
    }
  }
}
