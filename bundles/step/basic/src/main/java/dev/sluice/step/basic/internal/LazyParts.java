package dev.sluice.step.basic.internal;

import static dev.sluice.kit.Futures.hasSucceeded;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Parts that depend on the head of their input, which is read when the first is asked for. */
final class LazyParts implements Parts {
  private final ByteStream input;
  private final Supplier<CompletableFuture<Parts>> maker;
  private final Omissions omissions;
  private final CompletableFuture<Parts> made = new CompletableFuture<>();
  private boolean begun;

  /** The maker notes in {@code omissions} what it leaves out. */
  LazyParts(ByteStream input, Omissions omissions, Supplier<CompletableFuture<Parts>> maker) {
    this.input = input;
    this.omissions = omissions;
    this.maker = maker;
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    if (!begun && !made.isDone()) {
      begun = true;
      Async.attempt(maker)
          .thenAccept(made::complete)
          .exceptionally(
              failure -> {
                cancel(StreamException.unwrap(failure));
                return null;
              });
    }
    return hasSucceeded(made) ? made.join().next() : made.thenCompose(Parts::next);
  }

  @Override
  public void cancel(Throwable reason) {
    if (made.completeExceptionally(reason)) {
      input.cancel(reason);
    } else {
      made.thenAccept(parts -> parts.cancel(reason));
    }
  }

  @Override
  public List<Omission> omissions() {
    return omissions.list();
  }
}
