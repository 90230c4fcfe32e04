package dev.sluice.protocol.hyprstream.internal.exchange;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A channel that both ends of a stream trust. The subscriber offers a key, and a publisher answers.
 */
public interface Exchange extends AutoCloseable {
  Duration POLL = Duration.ofMillis(50);

  /**
   * Waits for a publisher's public key.
   *
   * @return nothing if {@code giveUp} came true first
   */
  CompletableFuture<Optional<String>> offer(String ownKey, BooleanSupplier giveUp);

  /** Waits in the same way for a subscriber's. */
  CompletableFuture<Optional<String>> answer(String ownKey, BooleanSupplier giveUp);

  /** Tells the publisher how a stream ended: well, if there is no failure. */
  CompletableFuture<Void> report(String subscriberKey, @Nullable Throwable failure);

  /**
   * Completes or fails as the subscriber reports, or completes at once if reports cannot travel.
   */
  CompletableFuture<Void> outcome(String subscriberKey, BooleanSupplier giveUp);

  @Override
  void close();

  /** Repeats an attempt until it has a result, or it is time to give up. */
  static <T> CompletableFuture<Optional<T>> poll(
      Supplier<CompletableFuture<Optional<T>>> attempt, BooleanSupplier giveUp) {
    var result = new AtomicReference<Optional<T>>(Optional.empty());
    return Async.repeat(
            () ->
                attempt
                    .get()
                    .thenCompose(
                        found -> {
                          result.set(found);
                          return found.isPresent() || giveUp.getAsBoolean()
                              ? completedFuture(false)
                              : Async.after(POLL).thenApply(unused -> true);
                        }))
        .thenApply(unused -> result.get());
  }
}
