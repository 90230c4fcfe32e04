package dev.sluice.api.endpoint;

import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A sink that keeps each stream under its name, so that a later stream of that name would replace
 * it. The engine keeps the streams of one job from doing that to each other.
 */
@ConsumerType
public interface NamedSink extends Sink {
  /** The same text for all names that lead to one place, such as {@code a//b} and {@code a/b}. */
  default String key(String name) {
    return name;
  }

  /**
   * Moves all that is kept under one name to another, and replaces what is there. If nothing has
   * the first name, it does nothing. No write under either name is under way. Must not block.
   */
  CompletableFuture<Void> rename(String from, String to);
}
