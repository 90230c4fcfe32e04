package dev.sluice.step.documents.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.step.Split;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Parts;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.stream.Head;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The pages of a PDF, or else the stream itself as the only part. */
final class PagesOrWhole implements Parts {
  private final ByteStream input;
  private final Split pdfs;
  private volatile @Nullable Parts pages;
  private volatile @Nullable Throwable cancelled;
  private volatile boolean passedOn;

  PagesOrWhole(ByteStream input, Split pdfs) {
    this.input = input;
    this.pdfs = pdfs;
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    Parts started = pages;
    if (started != null) {
      return started.next();
    }
    return passedOn
        ? completedFuture(Optional.empty())
        : Head.of(input, DocumentType::isClear).thenCompose(this::first);
  }

  @Override
  public void cancel(Throwable reason) {
    cancelled = reason;
    input.cancel(reason);
    Parts started = pages;
    if (started != null) {
      started.cancel(reason);
    }
  }

  private CompletableFuture<Optional<ByteStream>> first(Head document) {
    if (DocumentType.of(document) != DocumentType.PDF) {
      passedOn = true;
      String name = Origin.document(document.metadata());
      return completedFuture(
          Optional.of(ByteStreams.restamp(document, given -> Attribute.DOCUMENT.set(given, name))));
    }
    Parts started = pdfs.split(document);
    pages = started;
    Throwable reason = cancelled;
    if (reason != null) {
      started.cancel(reason);
    }
    return started.next();
  }
}
