package dev.sluice.engine.internal.gateway;

import dev.sluice.api.endpoint.Source;
import dev.sluice.api.gateway.History.Outcome;
import dev.sluice.api.gateway.Status;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.Follower;
import dev.sluice.engine.internal.history.Archive;
import dev.sluice.engine.internal.history.Ending;
import dev.sluice.engine.internal.history.Ending.Sample;
import dev.sluice.kit.Futures;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of one route's streams: in its counters, the log and the history. A stream that its
 * source brings again after an outage is waiting, and has no outcome yet. Any thread may call.
 */
final class RouteAccount {
  private static final Logger STREAMS = System.getLogger("dev.sluice.streams");

  /** Longer than a source rests between two attempts. */
  private static final Duration OUTAGE_SHOWN = Duration.ofMinutes(2);

  private static final int MAX_SHOWN = 50;
  private static final int MAX_WAITING = 10_000;

  private record Outage(String reason, Instant seen, int attempts) {
    boolean lasts() {
      return seen.plus(OUTAGE_SHOWN).isAfter(Instant.now());
    }
  }

  final LongAdder completed = new LongAdder();
  final LongAdder partial = new LongAdder();
  final LongAdder failed = new LongAdder();
  final LongAdder bytesIn = new LongAdder();
  final LongAdder bytesOut = new LongAdder();
  private final String route;
  private final Archive history;
  private final Map<String, Outage> waiting = new LinkedHashMap<>();
  private volatile @Nullable Outage outage;

  RouteAccount(String route, Archive history) {
    this.route = route;
    this.history = history;
  }

  /** The reason, if the latest streams have met an outage and none has been committed since. */
  Optional<String> outage() {
    return Optional.ofNullable(outage).filter(Outage::lasts).map(Outage::reason);
  }

  /** The streams that wait out an outage, and then those that the source has yet to hand on. */
  synchronized List<Status.Queued> queued(List<String> atSource, Set<String> underWay) {
    var all = new LinkedHashMap<String, Status.Queued>();
    waiting.forEach(
        (name, last) -> {
          if (last.lasts() && !underWay.contains(name)) {
            all.put(name, new Status.Queued(route, name, last.attempts(), last.reason()));
          }
        });
    atSource.forEach(name -> all.putIfAbsent(name, new Status.Queued(route, name, 0, "")));
    return List.copyOf(all.values());
  }

  Followed follow(String name, Source source) {
    return new Followed(name, source);
  }

  private synchronized int postpone(String name, String reason) {
    int attempts = takeAttempts(name);
    if (waiting.size() >= MAX_WAITING) {
      waiting.remove(waiting.keySet().iterator().next());
    }
    waiting.put(name, new Outage(reason, Instant.now(), attempts));
    return attempts;
  }

  /** Counts the one that has just ended. */
  private synchronized int takeAttempts(String name) {
    Outage earlier = waiting.remove(name);
    return earlier == null ? 1 : earlier.attempts() + 1;
  }

  /** One attempt at one stream. */
  final class Followed implements Follower {
    private final String name;
    private final Source source;
    private final List<String> outputs = new ArrayList<>();
    private long outputCount;
    private volatile CompletableFuture<Void> recorded = Futures.DONE;

    private Followed(String name, Source source) {
      this.name = name;
      this.source = source;
    }

    @Override
    public boolean comesAgain(Throwable failure) {
      return OutageException.explains(failure) && source.waitsOutOutage(name);
    }

    @Override
    public synchronized void committed(String place) {
      if (outputCount++ < Sample.MAX_LISTED) {
        outputs.add(place);
      }
    }

    /** Tells the source only after the history, so a kill cannot leave a moved file unnamed. */
    CompletableFuture<Void> onceRecorded(CompletableFuture<Void> outcome) {
      return outcome
          .handle((unused, failure) -> recorded)
          .thenCompose(written -> written)
          .thenCompose(unused -> outcome);
    }

    /** It has failed before it could become a transfer. */
    void refused(Throwable failure) {
      end(0, failure, Sample.NONE, 0, 0, 0);
    }

    @Override
    public void streamEnded(Transfer transfer, @Nullable Throwable failure) {
      List<String> missing = failure == null ? transfer.missing() : List.of();
      missing.stream()
          .limit(MAX_SHOWN)
          .forEach(part -> log(Level.WARNING, transfer.id(), "missing " + part));
      if (missing.size() > MAX_SHOWN) {
        long more = transfer.tally().failures() - MAX_SHOWN;
        log(Level.WARNING, transfer.id(), "missing " + more + " more");
      }
      if (failure == null) {
        Omission.summaries(transfer.omissions())
            .forEach(line -> log(Level.INFO, transfer.id(), line));
      }
      end(
          transfer.id(),
          failure,
          missing.isEmpty() ? Sample.NONE : new Sample(transfer.tally().failures(), missing),
          transfer.bytesIn(),
          transfer.bytesOut(),
          Math.max(0, Duration.between(transfer.started(), Instant.now()).toMillis()));
    }

    private void end(
        long number, @Nullable Throwable failure, Sample missing, long in, long out, long millis) {
      bytesIn.add(in);
      bytesOut.add(out);
      String reason = failure == null ? summary(missing) : StreamException.describe(failure);
      if (failure == null || OutageException.explains(failure)) {
        outage = failure == null ? null : new Outage(reason, Instant.now(), 0);
      }
      if (failure != null && comesAgain(failure)) {
        log(
            postpone(name, reason) == 1 ? Level.WARNING : Level.DEBUG,
            number,
            "waits to be tried again: " + reason);
        return;
      }
      Outcome outcome = outcomeOf(failure, missing);
      int attempts = takeAttempts(name);
      recorded =
          history.add(
              id ->
                  new Ending(
                      id, outcome, route, name, reason, in, out, millis, attempts, outputs(),
                      missing));
      (failure == null ? completed : failed).increment();
      partial.add(outcome == Outcome.PARTIAL ? 1 : 0);
      log(
          failure == null ? Level.DEBUG : Level.WARNING,
          number,
          failure == null ? "committed" : "failed: " + reason);
    }

    private synchronized Sample outputs() {
      return new Sample(outputCount, outputs);
    }

    /** A log in JSON makes fields of the first three parameters. */
    private void log(Level level, long number, String event) {
      STREAMS.log(level, "route \"{0}\": stream {1,number,#}: {2} {3}", route, number, name, event);
    }
  }

  private static Outcome outcomeOf(@Nullable Throwable failure, Sample missing) {
    if (failure == null) {
      return missing.count() == 0 ? Outcome.DONE : Outcome.PARTIAL;
    }
    return StreamException.find(failure, CancelledException.class).isPresent()
        ? Outcome.CANCELLED
        : Outcome.FAILED;
  }

  private static String summary(Sample missing) {
    return missing.count() == 0
        ? ""
        : missing.count() + (missing.count() == 1 ? " part is missing" : " parts are missing");
  }
}
