package dev.sluice.engine.internal.flow;

import dev.sluice.api.stream.Stored;
import java.nio.ByteBuffer;
import java.util.function.IntConsumer;

/**
 * A transfer's input, read where it lies. Its failure ends the transfer at once, so that no policy
 * can hide it.
 */
record WatchedInput(Stored stored, Execution execution, IntConsumer onRead) implements Stored {
  @Override
  public String location() {
    return stored.location();
  }

  @Override
  public String version() {
    return stored.version();
  }

  @Override
  public long length() {
    return stored.length();
  }

  @Override
  public ByteBuffer read(long position, int count) {
    try {
      ByteBuffer bytes = stored.read(position, count);
      onRead.accept(count);
      return bytes;
    } catch (RuntimeException e) {
      execution.cancel(e);
      throw e;
    }
  }
}
