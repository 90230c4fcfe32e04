package dev.sluice.engine.internal.gateway;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.gateway.Status;
import dev.sluice.api.gateway.Status.RouteStatus;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.Generation;
import dev.sluice.engine.internal.Generations;
import dev.sluice.engine.internal.LeasedSource;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.history.Archive;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A declared route. Its source stays open while generations of steps and sinks come and go behind
 * it. Streams, {@link #stop}, {@link #source} and {@link #status} may call from any thread; the
 * rest is for the supervisor.
 */
final class SupervisedRoute {
  private static final Logger LOG = System.getLogger(SupervisedRoute.class.getName());
  private static final int MAX_QUEUED_SHOWN = 50;

  /** A route at one moment, with the first streams that wait at its source. */
  record Reading(RouteStatus status, List<Status.Queued> queued) {}

  private final LocalEngine engine;
  private final Generations generations;
  private final Health health;
  private final RouteAccount account;
  private volatile RouteSpec spec;
  private volatile boolean draining;
  private volatile @Nullable LeasedSource source;
  private @Nullable CompletableFuture<Void> delivering;
  private boolean sourceFailed;
  private CompletableFuture<?> earlierSources = completedFuture(null);

  SupervisedRoute(RouteSpec spec, LocalEngine engine, Archive history) {
    this.account = new RouteAccount(spec.declaration().name(), history);
    this.spec = spec;
    this.engine = engine;
    this.health = new Health(spec.declaration(), engine.plugins().changes());
    this.generations = new Generations(recipe(spec, true, engine), engine.plugins().changes());
  }

  static Generations.Recipe recipe(RouteSpec spec, boolean many, LocalEngine engine) {
    return () -> engine.generation(spec.pipeline(), spec.to(), many);
  }

  RouteSpec spec() {
    return spec;
  }

  Optional<Source> source() {
    return Optional.ofNullable(source);
  }

  /** The open source, if it can go on under other keys. */
  Optional<LeasedSource> sourceFor(RouteSpec next) {
    return Optional.ofNullable(source).filter(open -> next.hasSameSource(spec));
  }

  /** Takes on other keys, with whatever has been opened for them already. */
  void change(RouteSpec next, @Nullable LeasedSource opened, @Nullable Generation first) {
    if (opened != source) {
      closeSource();
      source = opened;
    }
    spec = next;
    generations.replace(recipe(next, opened == null || opened.yieldsMany(), engine), first);
  }

  /** Opens or rebuilds whatever is lacking. */
  void tend() {
    if (source != null && source.isOutdated()) {
      closeSource();
    }
    try {
      if (delivering != null && delivering.isDone()) {
        sourceEnded(delivering);
      } else {
        open();
      }
    } catch (IOException | RuntimeException | LinkageError e) {
      health.waiting(e);
      if (delivering == null || !generations.isWorthWaiting(e)) {
        closeSource();
      }
    }
  }

  /** The gateway is stopping, though a route that feeds this one may keep it open a while. */
  void drain() {
    draining = true;
  }

  /** Takes no more streams. Completes when those under way have ended and the sinks are closed. */
  synchronized CompletableFuture<?> stop() {
    closeSource();
    return earlierSources.thenCompose(unused -> generations.close());
  }

  /** A warning, if the latest streams have met an outage and none has been committed since. */
  Optional<String> outage() {
    return account.outage().map(why -> spec.declaration() + " is held up by an outage: " + why);
  }

  /** Counts its own among the streams that are under way, too. */
  Reading status(List<Transfer> underWay) {
    RouteSpec now = spec;
    List<Transfer> own =
        underWay.stream().filter(it -> it.route().equals(now.declaration().name())).toList();
    Health.Reading reading = health.reading();
    List<Status.Queued> queued =
        account.queued(
            source().map(Source::queued).orElse(List.of()),
            own.stream().map(it -> it.metadata().name()).collect(Collectors.toSet()));
    var status =
        new RouteStatus(
            now.declaration().name(),
            draining ? Status.State.DRAINING : reading.state(),
            reading.reason(),
            now.from().toString(),
            now.stepNames(),
            now.to().stream().map(Endpoint::toString).toList(),
            account.completed.sum(),
            account.failed.sum(),
            account.bytesIn.sum() + own.stream().mapToLong(Transfer::bytesIn).sum(),
            account.bytesOut.sum() + own.stream().mapToLong(Transfer::bytesOut).sum(),
            account.partial.sum(),
            queued.size());
    return new Reading(status, queued.stream().limit(MAX_QUEUED_SHOWN).toList());
  }

  private void open() throws IOException {
    LeasedSource open = source;
    if (open == null) {
      // A route that lacks a plug-in binds no port.
      engine.check(spec.pipeline());
      spec.to().forEach(engine::check);
      open = engine.source(spec.from(), Source.Mode.CONTINUOUS);
      source = open;
      generations.replace(recipe(spec, open.yieldsMany(), engine), null);
    }
    generations.renew();
    if (delivering == null) {
      Source from = open;
      delivering = open.start(stream -> move(stream, from));
    } else {
      sourceFailed = false;
    }
    // A source that has failed must last a round before it counts as running.
    if (!sourceFailed) {
      health.running();
    }
  }

  private void sourceEnded(CompletableFuture<Void> outcome) throws IOException {
    if (outcome.isCompletedExceptionally()) {
      sourceFailed = true;
      closeSource();
    }
    Async.await(outcome);
    if (RouteSpec.serviceOf(spec.from()).isPresent()) {
      closeSource();
      open();
    } else {
      generations.retire();
      health.finished();
    }
  }

  private void closeSource() {
    if (delivering != null) {
      earlierSources =
          CompletableFuture.allOf(earlierSources, delivering.exceptionally(reported -> null));
    }
    LeasedSource open = source;
    source = null;
    delivering = null;
    try {
      if (open != null) {
        open.close();
      }
    } catch (RuntimeException | LinkageError e) {
      LOG.log(Level.WARNING, spec.declaration() + ": the source did not close", e);
    }
  }

  private CompletableFuture<Void> move(ByteStream stream, Source from) {
    RouteSpec route = spec;
    Optional<Endpoint> into = Optional.of(route.to().get(0)).filter(sink -> route.resume());
    RouteAccount.Followed followed = account.follow(stream.metadata().name(), from);
    try {
      return followed.onceRecorded(
          engine.resumption().run(route.pipeline(), into, stream, generations, followed));
    } catch (IOException | StreamException e) {
      OutageException failure = OutageException.at("cannot open a journal", e);
      followed.refused(failure);
      stream.cancel(failure);
      return followed.onceRecorded(failedFuture(failure));
    }
  }
}
