package dev.sluice.engine.internal.flow;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.step.Cuts;
import dev.sluice.api.step.Split;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Futures;
import dev.sluice.kit.Verdict;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one split from a {@link Mark} on, as bytes that can be read again. A large part of a
 * file is a range of it, and any other is spooled. One reader asks for them in turn.
 */
final class PartSource {
  /** Below this, a part is cheaper to hold than to read again. */
  private static final int LEAST_RANGE = 128 * 1024;

  private static final Payload NOTHING = Payload.of(ByteBuffer.allocate(0));

  /**
   * A part, whose bytes the reader closes.
   *
   * @param end the sum of its length and of those before it
   * @param within the input, if workers can read the part from there
   * @param unreadable why it has no bytes, if so
   */
  record Piece(
      Metadata metadata,
      Payload bytes,
      long end,
      @Nullable Stored within,
      @Nullable Throwable unreadable) {}

  private final ByteStream input;
  private final Execution execution;
  private final Spooler spooler;
  private final CompletableFuture<Throwable> cancelled = new CompletableFuture<>();
  private final CompletableFuture<Void> released = new CompletableFuture<>();
  private Supplier<CompletableFuture<Optional<Piece>>> next;
  private Supplier<List<Omission>> omissions = List::of;

  /** The input as a file here, if the parts laid end to end are that file. */
  private @Nullable Payload tiled;

  /** Whether positions are all that shows how much of the input has been read. */
  private boolean bypassesInput;

  private long position;

  PartSource(Fork fork, ByteStream input, Mark start, Lanes lanes, Execution execution) {
    this.input = input;
    this.execution = execution;
    this.spooler = fork.spooler();
    this.bypassesInput = fork.joinsSource();
    cancelled.thenAccept(input::cancel);
    next =
        () -> {
          Optional<Stored> stored = input.stored().filter(bytes -> bytes.length() > 0);
          if (stored.isEmpty() && start.parts() == 0) {
            read(fork.split().split(input));
            return next();
          }
          return fork.cores()
              .resume(Async.run(() -> open(fork.split(), stored, start, lanes)))
              .thenCompose(unused -> next());
        };
  }

  /** The next part, or nothing after the last. */
  CompletableFuture<Optional<Piece>> next() {
    return Async.attempt(next);
  }

  /** Known after the last part. */
  List<Omission> omissions() {
    return omissions.get();
  }

  void cancel(Throwable reason) {
    cancelled.complete(reason);
    release();
  }

  /** Lets go of the file in which the ranges lie. */
  void release() {
    released.complete(null);
  }

  /** Finds the cheapest way to the parts. Blocks. */
  private void open(Split split, Optional<Stored> stored, Mark start, Lanes lanes) {
    Metadata whole = input.metadata();
    if (stored.isPresent()) {
      Payload file = stored.get().open().orElse(null);
      var bytes = new StoredInput(stored.get(), file, execution);
      released.thenRun(bytes::close);
      Optional<Cuts> cuts = split.cuts(whole, bytes);
      boolean reached = cuts.isPresent() && Async.await(lanes.reach(bytes.location()));
      if (reached || (file != null && cuts.isPresent() && cuts.get().after(0) >= LEAST_RANGE)) {
        // Workers read the very version, so whatever stands in for them must too.
        Stored within = reached ? new StoredInput(stored.get(), null, execution) : null;
        bypass(start);
        next = () -> Async.blocking(() -> cut(cuts.get(), bytes, within));
        return;
      }
      Optional<Split> ofTheRest = split.ofTheRest(whole, bytes);
      tiled = ofTheRest.isPresent() && file != null ? bytes : null;
      if (ofTheRest.isPresent() && start.parts() > 0) {
        bypass(start);
        if (position < bytes.length()) {
          read(ofTheRest.get().split(ByteStreams.of(whole, bytes, position)));
        } else {
          next = () -> completedFuture(Optional.empty());
        }
        return;
      }
    }
    read(split.split(input));
    skipTo(start);
  }

  private void bypass(Mark start) {
    input.cancel(new CancelledException("it is read where it lies"));
    bypassesInput = true;
    position = start.position();
    execution.ledger.reached(position);
  }

  private Optional<Piece> cut(Cuts cuts, Payload bytes, @Nullable Stored within) {
    return position == bytes.length()
        ? Optional.empty()
        : piece(
            input.metadata(), bytes.slice(position, cuts.after(position) - position), within, null);
  }

  private void read(Parts parts) {
    cancelled.thenAccept(parts::cancel);
    omissions = parts::omissions;
    next =
        () ->
            parts
                .next()
                .thenCompose(
                    part -> part.isEmpty() ? completedFuture(Optional.empty()) : hold(part.get()));
  }

  /** A split that cannot begin at one of its cuts makes the parts that are done again. Blocks. */
  private void skipTo(Mark start) {
    long skipped = 0;
    while (skipped < start.parts()) {
      Optional<Piece> done = Async.await(next());
      if (done.isEmpty()) {
        break;
      }
      done.get().bytes().close();
      skipped++;
    }
    if ((skipped != start.parts() || position != start.position()) && !cancelled.isDone()) {
      execution.ledger.tell(Ledger.Listener::partsVoid);
      throw new StreamException(
          "its parts are not those of the earlier run; run the job again to start afresh");
    }
  }

  private CompletableFuture<Optional<Piece>> hold(ByteStream part) {
    Optional<Payload> file =
        part.stored().filter(bytes -> bytes.length() >= LEAST_RANGE).flatMap(Stored::open);
    if (file.isPresent()) {
      part.cancel(new CancelledException("it is read where it lies"));
      return completedFuture(piece(part.metadata(), file.get(), null, null));
    }
    Payload whole = tiled;
    var bytes = new Waiting(spooler);
    var length = new long[1];
    return ByteStreams.forEach(
            part,
            chunk -> {
              length[0] += chunk.remaining();
              return whole == null || length[0] < LEAST_RANGE ? bytes.add(chunk) : Futures.DONE;
            })
        .handle(
            (unused, failure) -> {
              if (failure == null && bytes.length() == length[0]) {
                return piece(part.metadata(), bytes.all(), null, null);
              }
              bytes.close();
              if (failure == null) {
                Payload range = requireNonNull(whole).slice(position, length[0]);
                return piece(part.metadata(), range, null, null);
              }
              if (Verdict.of(failure) != Verdict.FAULT) {
                throw new CompletionException(StreamException.unwrap(failure));
              }
              return piece(part.metadata(), NOTHING, null, failure);
            });
  }

  private Optional<Piece> piece(
      Metadata metadata, Payload bytes, @Nullable Stored within, @Nullable Throwable unreadable) {
    position += bytes.length();
    if (bypassesInput) {
      execution.ledger.reached(position);
    }
    return Optional.of(new Piece(metadata, bytes, position, within, unreadable));
  }
}
