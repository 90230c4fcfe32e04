package dev.sluice.api.endpoint;

import dev.sluice.api.stream.ByteStream;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/** Takes streams, perhaps several at once, and commits each only after it has completed. */
@ConsumerType
@FunctionalInterface
public interface Sink extends AutoCloseable {

  /** How many streams a sink must expect: a path is one file, or a folder of them. */
  enum Mode {
    ONE,
    MANY
  }

  /**
   * Reads the stream to its outcome or cancels it. Must not block.
   *
   * @return completes once the stream is committed. If it fails, nothing looks complete.
   */
  CompletableFuture<Void> write(ByteStream stream);

  /** Called once no write is under way. May block. */
  @Override
  default void close() {}
}
