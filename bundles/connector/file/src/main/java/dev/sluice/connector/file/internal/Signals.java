package dev.sluice.connector.file.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * Tells the end of a pipe's data from a signal that has ended its writer and is about to end us.
 */
final class Signals {
  /** The signal reaches both at once, but the JVM takes a moment to act on it. */
  private static final Duration GRACE = Duration.ofMillis(100);

  private Signals() {}

  /** Fails if this process is told to stop, now or in a moment. */
  static CompletableFuture<Void> ruleOut() {
    return Async.after(GRACE)
        .thenCompose(
            unused ->
                Async.run(
                    () -> {
                      try {
                        Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
                      } catch (IllegalStateException shuttingDown) {
                        throw new CancelledException("interrupted");
                      }
                    }));
  }
}
