package dev.sluice.protocol.pipestream.internal.client;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.client.WorkerPool.Choice;
import dev.sluice.protocol.pipestream.internal.session.Chunk;
import dev.sluice.protocol.pipestream.internal.session.ConnectionLostException;
import dev.sluice.protocol.pipestream.internal.session.Outgoing;
import dev.sluice.protocol.pipestream.internal.session.Toolkit;
import dev.sluice.protocol.pipestream.internal.transfer.Upload;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One split on the wire: a parent on each connection that it uses, with its parts as children. */
final class Scattering implements Workers.Scatter {
  private final WorkerPool pool;
  private final Envelope envelope;
  private final Toolkit toolkit;
  private final Map<Choice, Outgoing> open = new HashMap<>();
  private final Set<Outgoing> unfinished = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Throwable failure;

  Scattering(WorkerPool pool, Envelope envelope, Toolkit toolkit) {
    this.pool = pool;
    this.envelope = envelope.with(Envelope.ROLE, Envelope.SCATTER);
    this.toolkit = toolkit;
  }

  @Override
  public int parallelism() {
    return pool.parallelism();
  }

  @Override
  public CompletableFuture<Void> run(Metadata metadata, Payload part, Workers.Results results) {
    Upload upload = Upload.of(metadata, part, toolkit);
    BooleanSupplier rewind =
        () -> {
          results.reset();
          return failure == null;
        };
    return pool.runSomewhere(this::stillOpen, choice -> call(choice, upload, results), rewind, 0)
        .thenAccept(outcome -> outcome.reportTo(results));
  }

  /** Under the lock, so that no parent is sealed between being chosen and getting its child. */
  private synchronized CompletableFuture<Outcome> call(
      Choice choice, Upload upload, Workers.Results results) {
    if (failure != null) {
      return failedFuture(failure);
    }
    if (choice.line().connection().takesNewWork()) {
      // There is a better place now, so the workers that are going away may.
      sealWhere(other -> !other.line().connection().takesNewWork());
    }
    Outgoing parent = open.get(choice);
    if (parent == null || parent.done().isCompletedExceptionally()) {
      parent = begin(choice);
    }
    results.placedOn(choice.peer().name());
    return choice.line().call(upload, parent, child -> child, results);
  }

  private Outgoing begin(Choice choice) {
    Outgoing parent =
        choice.line().connection().entity(envelope, Chunk.of(List.of(), toolkit.sha256()));
    open.put(choice, parent);
    unfinished.add(parent);
    parent.done().whenComplete((unused, cause) -> onEnded(parent, cause));
    return parent.send();
  }

  /** A worker that is lost after its parts are in costs nothing, but a wrong digest does. */
  private void onEnded(Outgoing parent, @Nullable Throwable cause) {
    if (cause instanceof ConnectionLostException lost && lost.code() == ErrorCode.INTEGRITY_ERROR) {
      failure = lost;
    }
    unfinished.remove(parent);
  }

  /** A worker that is draining still takes the children of a parent that it has accepted. */
  private synchronized Optional<Choice> stillOpen() {
    return open.entrySet().stream()
        .filter(entry -> !entry.getValue().done().isDone())
        .map(Map.Entry::getKey)
        .findAny();
  }

  private synchronized void sealWhere(Predicate<Choice> which) {
    for (Choice choice : open.keySet().stream().filter(which).toList()) {
      requireNonNull(open.remove(choice)).seal();
    }
  }

  @Override
  public CompletableFuture<Void> finish() {
    sealWhere(choice -> true);
    var ends =
        unfinished.stream()
            .map(parent -> parent.done().whenComplete((unused, cause) -> onEnded(parent, cause)))
            .toList();
    return Async.all(ends)
        .handle((unused, lost) -> Optional.ofNullable(failure))
        .thenCompose(wrong -> wrong.isEmpty() ? completedFuture(null) : failedFuture(wrong.get()));
  }

  @Override
  public synchronized void cancel(Throwable reason) {
    // Whatever the cause was, the parts that it takes along must not look as if they could move.
    var cancelled = new CancelledException(StreamException.describe(reason));
    failure = cancelled;
    unfinished.forEach(parent -> parent.abort(cancelled));
  }
}
