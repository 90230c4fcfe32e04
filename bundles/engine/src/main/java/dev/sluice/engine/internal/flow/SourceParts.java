package dev.sluice.engine.internal.flow;

import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The streams of a source, as the parts of one whole. It starts when the first is asked for. */
public final class SourceParts implements Parts {

  /** A stream, what tells the source that it may open another, and the offer after it. */
  private record Offer(
      ByteStream stream, CompletableFuture<Void> taken, CompletableFuture<Optional<Offer>> next) {}

  private final Source source;
  private final Set<Offer> open = ConcurrentHashMap.newKeySet();
  private final CompletableFuture<Throwable> cancelled = new CompletableFuture<>();
  private volatile CompletableFuture<Optional<Offer>> last = new CompletableFuture<>();
  private @Nullable Offer current;

  public SourceParts(Source source) {
    this.source = source;
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    CompletableFuture<Optional<Offer>> next = current == null ? last : current.next();
    if (current == null) {
      source.start(this::offer).whenComplete((unused, failure) -> end(failure));
    } else {
      open.remove(current);
      current.taken().complete(null);
    }
    return next.thenApply(
        offer -> {
          if (offer.isEmpty() && current == null && !omissions().isEmpty()) {
            // A mistyped glob must not put an empty file in the place of an earlier output.
            throw new StreamException(
                "no file is left to join: " + String.join("; ", Omission.summaries(omissions())));
          }
          current = offer.orElse(current);
          return offer.map(Offer::stream);
        });
  }

  @Override
  public void cancel(Throwable reason) {
    cancelled.complete(reason);
    source.close();
    end(reason);
    for (Offer refused : open) {
      refused.stream().cancel(reason);
      refused.taken().completeExceptionally(reason);
    }
  }

  @Override
  public List<Omission> omissions() {
    return source.omissions();
  }

  private CompletableFuture<Void> offer(ByteStream stream) {
    var offer =
        new Offer(
            ByteStreams.restamp(stream, own -> Attribute.ORIGIN.set(own, Origin.path(own))),
            new CompletableFuture<>(),
            new CompletableFuture<>());
    CompletableFuture<Optional<Offer>> before;
    synchronized (this) {
      before = last;
      last = offer.next();
    }
    open.add(offer);
    before.complete(Optional.of(offer));
    if (cancelled.isDone()) {
      cancel(cancelled.join());
    }
    return offer.taken();
  }

  private void end(@Nullable Throwable failure) {
    if (failure == null) {
      last.complete(Optional.empty());
    } else {
      last.completeExceptionally(failure);
    }
  }
}
