package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.step.Join;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.StreamPipe;
import java.math.BigDecimal;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/** Joins parts by adding up one number for each, and gives the total as a line of text. */
final class Reduction {
  private Reduction() {}

  static Join of(Function<ByteStream, CompletableFuture<BigDecimal>> measure) {
    return (whole, parts) -> {
      var pipe = new StreamPipe(whole.withContentType("text/plain"), 1);
      pipe.cancelled().thenAccept(parts::cancel);
      var total = new AtomicReference<>(BigDecimal.ZERO);
      Function<Optional<ByteStream>, CompletableFuture<Boolean>> add =
          part ->
              part.isEmpty()
                  ? completedFuture(false)
                  : measure
                      .apply(part.get())
                      .thenAccept(value -> total.accumulateAndGet(value, BigDecimal::add))
                      .thenApply(unused -> true);
      Async.repeat(() -> parts.next().thenCompose(add))
          .whenComplete(
              (unused, failure) -> {
                if (failure == null) {
                  pipe.write(UTF_8.encode(requireNonNull(total.get()).toPlainString() + "\n"));
                  pipe.complete();
                } else {
                  parts.cancel(failure);
                  pipe.fail(failure);
                }
              });
      return pipe.stream();
    };
  }
}
