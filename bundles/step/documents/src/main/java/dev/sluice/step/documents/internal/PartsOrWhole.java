package dev.sluice.step.documents.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.step.Split;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Parts;
import dev.sluice.kit.stream.Head;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a stream that has any, by its first bytes, or else the stream itself as the only
 * part.
 */
final class PartsOrWhole implements Parts {
  private final ByteStream input;
  private final Predicate<Head> hasParts;
  private final Split split;
  private final UnaryOperator<Metadata> ofWhole;
  private volatile @Nullable Parts parts;
  private volatile @Nullable Throwable cancelled;
  private volatile boolean passedOn;

  PartsOrWhole(
      ByteStream input, Predicate<Head> hasParts, Split split, UnaryOperator<Metadata> ofWhole) {
    this.hasParts = hasParts;
    this.ofWhole = ofWhole;
    this.input = input;
    this.split = split;
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    Parts started = parts;
    if (started != null) {
      return started.next();
    }
    return passedOn
        ? completedFuture(Optional.empty())
        : Head.of(input, DocumentType::isClear).thenCompose(this::first);
  }

  @Override
  public List<Omission> omissions() {
    Parts started = parts;
    return started == null ? List.of() : started.omissions();
  }

  @Override
  public void cancel(Throwable reason) {
    cancelled = reason;
    input.cancel(reason);
    Parts started = parts;
    if (started != null) {
      started.cancel(reason);
    }
  }

  private CompletableFuture<Optional<ByteStream>> first(Head document) {
    if (!hasParts.test(document)) {
      passedOn = true;
      return completedFuture(Optional.of(ByteStreams.restamp(document, ofWhole)));
    }
    Parts started = split.split(document);
    parts = started;
    Throwable reason = cancelled;
    if (reason != null) {
      started.cancel(reason);
    }
    return started.next();
  }
}
