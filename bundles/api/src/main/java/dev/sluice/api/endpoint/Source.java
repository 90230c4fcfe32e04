package dev.sluice.api.endpoint;

import dev.sluice.api.stream.Omission;
import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/** Hands streams to a sink, and acknowledges each to its origin only after that has committed. */
@ConsumerType
public interface Source extends AutoCloseable {

  /** How long a source lives. */
  enum Mode {
    /** For {@code sluice pipe}: the files there now, or one stream from a peer. */
    ONCE,
    /** For a gateway's route: whatever arrives, until closed. */
    CONTINUOUS
  }

  /** Whether more than one stream may come. */
  boolean yieldsMany();

  /**
   * Starts to deliver, and returns at once. The source bounds how many streams it has under way.
   *
   * @return completes when the source is exhausted or closed and each stream has its outcome. It
   *     fails if the source itself does; a stream's failure is already known to the sink.
   */
  CompletableFuture<Void> start(Sink downstream);

  /** Whether the origin hears of each commit, as a queue or a peer does and a folder does not. */
  default boolean acknowledges() {
    return true;
  }

  /** How many streams it will give in all, once that is known. Must not block. */
  default OptionalLong count() {
    return OptionalLong.empty();
  }

  /** What the source has left out by rule. It is asked once the source is exhausted. */
  default List<Omission> omissions() {
    return List.of();
  }

  /** The names of the streams that it knows of and has yet to hand on. Must not block. */
  default List<String> queued() {
    return List.of();
  }

  /**
   * Whether it will hand on again the stream of this name, which has just met an outage and is
   * about to be reported as failed. The answer is the same each time for one attempt. Must not
   * block.
   */
  default boolean waitsOutOutage(String name) {
    return false;
  }

  /** Whether it keeps the latest failed stream of this name for {@link #retry}. Must not block. */
  default boolean canRetry(String name) {
    return false;
  }

  /** Hands on a failed stream once more, and tells whether it still had it. May block. */
  default boolean retry(String name) throws IOException {
    return false;
  }

  /** Takes no more streams, and returns at once. Those under way go on and are acknowledged. */
  @Override
  void close();
}
