package dev.sluice.protocol.pipestream.internal.client;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.client.WorkerPool.Choice;
import dev.sluice.protocol.pipestream.internal.session.ConnectionLostException;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.transfer.Range;
import dev.sluice.protocol.pipestream.internal.transfer.Upload;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One split on the wire: a parent on each connection that it uses, with its parts as children. */
final class Scattering implements Workers.Scatter {
  private static final Logger LOG = System.getLogger(Scattering.class.getName());

  private final WorkerPool pool;
  private final Envelope envelope;
  private final Providers providers;
  private final Map<Choice, SentEntity> open = new HashMap<>();
  private final Set<SentEntity> unfinished = ConcurrentHashMap.newKeySet();
  private final Set<Peer> outOfReach = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Throwable failure;
  private int sinceLooked;

  Scattering(WorkerPool pool, Envelope envelope, Providers providers) {
    this.pool = pool;
    this.envelope = envelope.with(Envelope.ROLE, Envelope.SCATTER);
    this.providers = providers;
  }

  @Override
  public int parallelism() {
    return pool.parallelism();
  }

  @Override
  public CompletableFuture<Void> run(Metadata metadata, Payload part, Workers.Results results) {
    Upload upload = Upload.of(metadata, part, providers);
    return run(
        results, (choice, stop) -> call(choice, upload, UnaryOperator.identity(), results, stop));
  }

  @Override
  public CompletableFuture<Boolean> reaches(String location) {
    return pool.reaches(location);
  }

  @Override
  public CompletableFuture<Void> run(
      Metadata metadata, Stored whole, long start, long end, Workers.Results results) {
    var range = new Range(whole.location(), whole.version(), start, end);
    return run(
        results,
        (choice, stop) -> {
          Supplier<CompletableFuture<Outcome>> byValue =
              () -> send(choice, ByteStreams.of(metadata, whole, start, end), results, stop);
          if (!choice.line().reaches(range.location()) || outOfReach.contains(choice.peer())) {
            return byValue.get();
          }
          providers.counters().increment("pipestream.parts.referenced");
          Upload empty = Upload.of(metadata, Payload.of(ByteBuffer.allocate(0)), providers);
          return call(choice, empty, range::addTo, results, stop)
              .exceptionallyCompose(
                  cause -> {
                    if (!(StreamException.unwrap(cause) instanceof PipeStreamException refusal
                        && refusal.code() == ErrorCode.OUT_OF_REACH)) {
                      return failedFuture(cause);
                    }
                    if (outOfReach.add(choice.peer())) {
                      LOG.log(
                          Level.WARNING,
                          choice.peer().name()
                              + " is sent the bytes, since it cannot read them: "
                              + refusal.getMessage());
                    }
                    results.reset();
                    return byValue.get();
                  });
        });
  }

  private CompletableFuture<Outcome> send(
      Choice choice, ByteStream part, Workers.Results results, CompletableFuture<Throwable> stop) {
    return Upload.spooled(providers.spooler().create(), part, providers)
        .thenCompose(
            upload ->
                Async.attempt(() -> call(choice, upload, UnaryOperator.identity(), results, stop))
                    .whenComplete((unused, cause) -> upload.release(cause)));
  }

  private CompletableFuture<Void> run(
      Workers.Results results,
      BiFunction<Choice, CompletableFuture<Throwable>, CompletableFuture<Outcome>> work) {
    var run = new Stragglers.Run();
    BooleanSupplier rewind =
        () -> {
          results.reset();
          return failure == null;
        };
    return pool.runSomewhere(
            results.stopped(),
            this::stillOpen,
            choice -> pool.watch(run, choice.peer(), stop -> work.apply(choice, stop)),
            rewind,
            0)
        .thenAccept(outcome -> outcome.reportTo(results));
  }

  /** Under the lock, so that no parent is sealed between being chosen and getting its child. */
  private synchronized CompletableFuture<Outcome> call(
      Choice choice,
      Upload upload,
      UnaryOperator<Envelope> dress,
      Workers.Results results,
      CompletableFuture<Throwable> stop) {
    if (failure != null) {
      return failedFuture(failure);
    }
    // Looking at all once in as many parts keeps the cost of a part the same in a large fleet.
    if (choice.line().connection().takesNewWork()
        && ++sinceLooked > open.size() / WorkerPool.SAMPLE * WorkerPool.SAMPLE) {
      sinceLooked = 0;
      // There is a better place now, so the workers that are going away may.
      sealWhere(other -> !other.line().connection().takesNewWork());
    }
    SentEntity parent = open.get(choice);
    if (parent == null || parent.done().isCompletedExceptionally()) {
      parent = begin(choice);
    }
    results.placedOn(choice.peer().name());
    return choice.line().call(upload, parent, dress, results, stop);
  }

  private SentEntity begin(Choice choice) {
    SentEntity parent =
        choice
            .line()
            .connection()
            .entity(
                pool.dress(envelope, choice.peer()),
                HashedPayload.of(List.of(), providers.sha256()));
    open.put(choice, parent);
    unfinished.add(parent);
    parent.done().whenComplete((unused, cause) -> onEnded(parent, cause));
    // Its parts may have been passed to others as slow ones, long before the loss is known.
    parent.done().whenComplete((unused, cause) -> pool.warnIfLost(choice, cause));
    return parent.send();
  }

  /** A worker that is lost after its parts are in costs nothing, but a wrong digest does. */
  private void onEnded(SentEntity parent, @Nullable Throwable cause) {
    if (cause instanceof ConnectionLostException lost && lost.code() == ErrorCode.INTEGRITY_ERROR) {
      failure = lost;
    }
    unfinished.remove(parent);
  }

  /** A worker that is draining still takes the children of a parent that it has accepted. */
  private synchronized Optional<Choice> stillOpen() {
    return open.entrySet().stream()
        .filter(entry -> !entry.getValue().done().isDone() && pool.mayUse(entry.getKey().peer()))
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
