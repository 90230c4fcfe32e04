package dev.sluice.protocol.pipestream.internal.server;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.kit.Slots;
import dev.sluice.protocol.pipestream.internal.document.Unpacking;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.receive.Application;
import dev.sluice.protocol.pipestream.internal.session.receive.ReceivedEntity;
import dev.sluice.protocol.pipestream.internal.transfer.Job;
import dev.sluice.protocol.pipestream.internal.transfer.OwnerPass;
import dev.sluice.protocol.pipestream.internal.transfer.Range;
import dev.sluice.protocol.pipestream.internal.wire.ClaimCheck;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Request;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamException;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamUri;
import dev.sluice.protocol.pipestream.internal.wire.Policy;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Stands behind one caller's connection, and finds the task for each entity and request. */
final class Reception implements Application {
  private static final Logger LOG = System.getLogger(Reception.class.getName());

  private final Connection connection;
  private final Offer offer;
  private final Yields yields;
  private final OpenJobs jobs = new OpenJobs();
  private final String caller;

  Reception(Connection connection, Offer offer) {
    this.connection = connection;
    this.offer = offer;
    this.yields = new Yields(connection);
    this.caller = connection.identity().orElse("anonymous");
    connection.closed().thenRun(jobs::close);
  }

  Connection connection() {
    return connection;
  }

  Yields yields() {
    return yields;
  }

  @Override
  public void onEntity(ReceivedEntity entity) {
    Envelope envelope = entity.envelope();
    if (!Job.isIn(envelope)) {
      once(
          route(envelope, OptionalLong.of(entity.key().id())),
          entity,
          task ->
              new Attempts(entity, task, Worker.UNLIMITED, entity.policy().timeout(), this)
                  .start());
      return;
    }
    Worker worker = worker();
    CompletableFuture<Pipeline> pipeline =
        jobs.use(worker, envelope, entity.policy().timeout(), entity.ended());
    if (envelope.hasRole(Envelope.SCATTER)) {
      once(pipeline, entity, steps -> scatter(entity, steps, worker));
    } else {
      once(
          pipeline,
          entity,
          steps ->
              run(
                  entity,
                  steps,
                  entity.isParent() && envelope.get(Envelope.LENGTH).isEmpty()
                      ? worker.streamLimit()
                      : worker.partLimit(envelope)));
    }
  }

  /** The route gets a stream that has failed, so that its owner learns of it too. */
  @Override
  public void onDamaged(ReceivedEntity entity, Throwable reason) {
    if (!Job.isIn(entity.envelope())) {
      var damaged = new StreamPipe(entity.metadata(), 1);
      damaged.fail(reason);
      route(entity.envelope(), OptionalLong.empty())
          .thenAccept(task -> task.run(damaged.stream(), entity.aborted()));
    }
  }

  private void scatter(ReceivedEntity parent, Pipeline steps, Worker worker) {
    var parts = new AtomicLong();
    Slots limit = worker.partLimit(parent.envelope());
    UnaryOperator<Task> signing = worker.signing(parent.envelope());
    Reaches.Visit storage = worker.reaches().visit();
    parent.ended().thenRun(() -> Async.run(storage::close));
    CompletableFuture<Void> gathered =
        parent.children(
            part -> {
              parts.incrementAndGet();
              Task task = signing.apply(task(part, steps));
              new Attempts(
                      part,
                      Range.in(part.envelope())
                          .map(range -> storage.reading(range, task))
                          .orElse(task),
                      limit,
                      Policy.FOREVER,
                      this)
                  .start();
            });
    parent.endWith(gathered);
    gathered.thenRun(
        () ->
            LOG.log(
                Level.INFO,
                "ran "
                    + parts
                    + (parts.get() == 1 ? " part of " : " parts of ")
                    + parent.metadata().name()
                    + " for "
                    + connection.address()));
  }

  private void run(ReceivedEntity entity, Pipeline steps, Slots limit) {
    new Attempts(
            entity,
            worker().signing(entity.envelope()).apply(task(entity, steps)),
            limit,
            Policy.FOREVER,
            this)
        .start();
  }

  private Task task(ReceivedEntity entity, Pipeline steps) {
    return new Replies(connection, entity.key().toString(), entity.isParent()).running(steps);
  }

  private CompletableFuture<Task> route(Envelope envelope, OptionalLong entityId) {
    Unpacking unpacking = offer.unpacking().orElse(null);
    return offer
        .inlets()
        .find(envelope.get(Envelope.ROUTE).orElse(PipeStreamUri.DEFAULT_ROUTE))
        .thenApply(
            sink ->
                (input, stop) ->
                    (unpacking == null
                            ? sink.write(input)
                            : unpacking.deliver(input, entityId, sink))
                        .thenApply(unused -> Outcome.DONE));
  }

  /** Goes on with an entity on the link's thread, or fails it. */
  private <T> void once(CompletableFuture<T> found, ReceivedEntity entity, Consumer<T> next) {
    (found.isDone() ? found.thenAccept(next) : found.thenAcceptAsync(next, connection))
        .exceptionally(
            failure -> {
              connection.providers().counters().increment("pipestream.entities.refused");
              entity.fail(failure);
              return null;
            });
  }

  CompletableFuture<ClaimCheck> defer(ReceivedEntity entity, String reason) {
    Optional<Envelope> scatter = entity.parentEnvelope().filter(Job::isIn);
    Envelope own = entity.envelope();
    Envelope envelope =
        offer
            .worker()
            .map(Worker::pass)
            .orElse(OwnerPass.NONE)
            .toKeep(
                scatter.orElse(own), scatter.map(job -> Job.write(Job.read(job), own)).orElse(own));
    return Async.blocking(() -> claims().keep(caller, reason, envelope, entity.payload()));
  }

  @Override
  public CompletableFuture<Outcome> onRequest(Request request) {
    var replies = new Replies(connection, request.label(), true);
    return switch (request.kind()) {
      case RESUME -> completedFuture(yields.resume(request.subject()));
      case REDEEM -> Async.blocking(() -> redeem(request.subject(), replies));
      case LIST_CLAIMS ->
          Async.blocking(() -> claims().list(caller))
              .thenCompose(replies::write)
              .thenApply(unused -> Outcome.completed(1, List.of()));
    };
  }

  private Outcome redeem(ByteBuffer subject, Replies replies) throws Exception {
    Claims claims = claims();
    Claims.Taken taken;
    try {
      taken = claims.take(caller, subject.remaining() == Long.BYTES ? subject.getLong(0) : 0);
    } catch (PipeStreamException refusal) {
      connection.providers().counters().increment("pipestream.claims.refused");
      throw refusal;
    }
    Envelope envelope = taken.claim().envelope();
    boolean succeeded = false;
    try (Pipeline steps =
        Job.isIn(envelope)
            ? Async.await(worker().pipeline(worker().pass().renew(envelope), Policy.FOREVER))
            : null) {
      Task task =
          steps != null
              ? replies.running(steps)
              : Async.await(route(envelope, OptionalLong.empty()));
      ByteStream input = claims.open(taken, Pause.defer("").resume(taken.claim().metadata()));
      Outcome outcome = Async.await(task.run(input, new CompletableFuture<>()));
      succeeded = true;
      return outcome;
    } finally {
      claims.settle(taken, succeeded);
    }
  }

  private Worker worker() {
    return offer
        .worker()
        .orElseThrow(() -> new ConfigurationException("this node runs no steps for callers"));
  }

  private Claims claims() {
    return offer
        .claims()
        .orElseThrow(() -> new ConfigurationException("this node keeps no claims"));
  }
}
