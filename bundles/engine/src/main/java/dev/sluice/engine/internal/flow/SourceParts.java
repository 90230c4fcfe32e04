package dev.sluice.engine.internal.flow;

import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The streams of a source, as the parts of one whole. The source starts when the first is asked
 * for.
 */
final class SourceParts implements Parts {
  /** A stream, and what tells the source that it may open another. */
  private record Offer(ByteStream stream, CompletableFuture<Void> taken) {}

  private final Source source;
  private final Mailbox mailbox = new Mailbox(this::advance, this::fail);
  private final Deque<Offer> offers = new ArrayDeque<>();
  private @Nullable Offer current;
  private @Nullable CompletableFuture<Optional<ByteStream>> demand;
  private @Nullable Throwable failure;
  private boolean started;
  private boolean offered;
  private boolean exhausted;

  SourceParts(Source source) {
    this.source = source;
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    var next = new CompletableFuture<Optional<ByteStream>>();
    mailbox.post(
        () -> {
          demand = next;
          if (current != null) {
            current.taken().complete(null);
            current = null;
          }
          if (!started && failure == null) {
            started = true;
            source
                .start(this::offer)
                .whenComplete(
                    (unused, cause) -> mailbox.post(cause == null ? this::end : () -> fail(cause)));
          }
        });
    return next;
  }

  @Override
  public void cancel(Throwable reason) {
    mailbox.post(() -> fail(reason));
  }

  @Override
  public List<Omission> omissions() {
    return source.omissions();
  }

  private CompletableFuture<Void> offer(ByteStream stream) {
    Metadata own = stream.metadata();
    var offer =
        new Offer(
            stream.relabel(own.withAttribute(Origin.PATH, Origin.path(own))),
            new CompletableFuture<>());
    mailbox.post(
        () -> {
          offered = true;
          offers.add(offer);
        });
    return offer.taken();
  }

  /** A mistyped glob must not put an empty file in the place of an earlier output. */
  private void end() {
    exhausted = true;
    if (!offered && !omissions().isEmpty()) {
      fail(
          new StreamException(
              "no file is left to join: " + String.join("; ", Omission.summaries(omissions()))));
    }
  }

  private void fail(Throwable reason) {
    failure = failure == null ? StreamException.unwrap(reason) : failure;
    source.close();
    if (current != null) {
      offers.addFirst(current);
      current = null;
    }
  }

  private void advance() {
    while (failure != null && !offers.isEmpty()) {
      Offer refused = offers.remove();
      refused.stream().cancel(failure);
      refused.taken().completeExceptionally(failure);
    }
    CompletableFuture<Optional<ByteStream>> asked = demand;
    if (asked != null && failure != null) {
      demand = null;
      asked.completeExceptionally(failure);
    } else if (asked != null && (exhausted || !offers.isEmpty())) {
      demand = null;
      current = offers.poll();
      asked.complete(Optional.ofNullable(current).map(Offer::stream));
    }
  }
}
