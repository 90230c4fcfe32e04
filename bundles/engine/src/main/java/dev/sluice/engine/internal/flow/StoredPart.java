package dev.sluice.engine.internal.flow;

import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Stored;
import java.nio.ByteBuffer;

/** A part that is left where it lies, for a worker to read. Reading it here blocks. */
record StoredPart(Stored whole, long start, long end) implements Payload {
  @Override
  public long length() {
    return end - start;
  }

  @Override
  public ByteBuffer read(long position, int most) {
    return whole.read(start + position, (int) Math.min(most, length() - position));
  }

  @Override
  public void close() {}
}
