package dev.sluice.engine.internal.flow;

import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Stored;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A transfer's input, read where it lies. Its failure ends the transfer at once.
 *
 * @param file the same bytes, if they are open on this machine
 */
record StoredInput(Stored stored, @Nullable Payload file, Execution execution)
    implements Stored, Payload {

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
      return file == null ? stored.read(position, count) : file.read(position, count);
    } catch (CancelledException closed) {
      throw closed;
    } catch (RuntimeException e) {
      execution.sourceFailed(e);
      throw e;
    }
  }

  @Override
  public void close() {
    if (file != null) {
      file.close();
    }
  }
}
