package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.OutageException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** An answer did not come in time, perhaps because the bus lost a frame. */
final class Silence extends OutageException {
  private static final int TRIES = 3;

  Silence(String complaint) {
    super(complaint, null);
  }

  /** Repeats a request that does no harm if it arrives twice. */
  static <T> CompletableFuture<T> retrying(Supplier<CompletableFuture<T>> request) {
    CompletableFuture<T> result = request.get();
    for (int tries = 1; tries < TRIES; tries++) {
      result =
          result.exceptionallyCompose(
              failure ->
                  unwrap(failure) instanceof Silence ? request.get() : failedFuture(failure));
    }
    return result;
  }
}
