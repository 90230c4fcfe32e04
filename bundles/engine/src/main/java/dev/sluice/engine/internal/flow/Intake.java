package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spooler;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Reads the parts of a split into spools. Small ones that are there at once come in batches. */
final class Intake {
  private static final long SMALL_PART_BYTES = 1024;

  /** A part with its bytes, or with the reason why it has none. */
  record Arrival(Metadata metadata, Payload bytes, @Nullable Throwable unreadable) {}

  private final Parts source;
  private final Spooler spooler;

  /** The read that ended the last batch, because it found no part at once. */
  private final AtomicReference<@Nullable CompletableFuture<Optional<Arrival>>> begun =
      new AtomicReference<>();

  private volatile boolean cancelled;

  Intake(Parts source, Spooler spooler) {
    this.source = source;
    this.spooler = spooler;
  }

  /** Up to {@code most} parts, which the caller closes. None means that the split has ended. */
  CompletableFuture<List<Arrival>> next(int most) {
    CompletableFuture<Optional<Arrival>> first = begun.getAndSet(null);
    return (first == null ? read() : first)
        .thenApply(arrival -> arrival.isEmpty() ? List.of() : batch(arrival.get(), most));
  }

  void cancel(Throwable reason) {
    cancelled = true;
    source.cancel(reason);
    dropBegun();
  }

  private List<Arrival> batch(Arrival first, int most) {
    var batch = new ArrayList<>(List.of(first));
    for (Arrival last = first; batch.size() < most && last.bytes().length() <= SMALL_PART_BYTES; ) {
      CompletableFuture<Optional<Arrival>> next = read();
      if (!next.isDone() || next.isCompletedExceptionally() || next.join().isEmpty()) {
        begun.set(next);
        break;
      }
      last = next.join().orElseThrow();
      batch.add(last);
    }
    if (cancelled) {
      dropBegun();
    }
    return batch;
  }

  private CompletableFuture<Optional<Arrival>> read() {
    return Async.attempt(source::next)
        .thenCompose(
            part ->
                part.isEmpty()
                    ? completedFuture(Optional.empty())
                    : spool(part.get()).thenApply(Optional::of));
  }

  private CompletableFuture<Arrival> spool(ByteStream part) {
    if (part instanceof StoredParts.Reference reference) {
      return completedFuture(new Arrival(part.metadata(), reference.part(), null));
    }
    return spooler
        .collect(part)
        .handle(
            (bytes, cause) ->
                new Arrival(
                    part.metadata(),
                    cause == null ? bytes : Payload.of(ByteBuffer.allocate(0)),
                    cause));
  }

  private void dropBegun() {
    Optional.ofNullable(begun.getAndSet(null))
        .ifPresent(
            read -> read.thenAccept(arrival -> arrival.ifPresent(part -> part.bytes().close())));
  }
}
