package dev.sluice.api.stream;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/** The parts of a split stream, pulled in order and one at a time. */
@ConsumerType
public interface Parts {

  /**
   * Asks for the next part, once the one before has been read to its outcome or cancelled.
   *
   * @return the part, or nothing after the last. The future fails if the whole has failed.
   */
  CompletableFuture<Optional<ByteStream>> next();

  /** Gives up on the remaining parts and on what feeds them, as {@link ByteStream#cancel} does. */
  void cancel(Throwable reason);

  /** What the split has left out by rule. It is asked once, after the last part. */
  default List<Omission> omissions() {
    return List.of();
  }
}
