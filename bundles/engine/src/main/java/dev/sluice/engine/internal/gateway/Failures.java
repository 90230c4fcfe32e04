package dev.sluice.engine.internal.gateway;

import dev.sluice.api.endpoint.Source;
import dev.sluice.api.gateway.History;
import dev.sluice.api.gateway.History.Outcome;
import dev.sluice.api.gateway.Status.Failure;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.history.Archive;
import dev.sluice.engine.internal.history.Ending;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The streams that failed, in this run and in earlier ones, and the way to have one again. */
final class Failures {
  private static final Logger LOG = System.getLogger(Failures.class.getName());
  private static final Set<Outcome> STOPPED = Set.of(Outcome.FAILED, Outcome.CANCELLED);
  private static final int SHOWN = 50;

  private final LocalEngine engine;
  private final Archive history;
  private final Roster roster;
  final Instant started = Instant.now();
  private volatile List<Failure> earlier = List.of();

  Failures(LocalEngine engine, Archive history, Roster roster) {
    this.engine = engine;
    this.history = history;
    this.roster = roster;
  }

  /** Looks up the failures of earlier runs. Blocks. */
  void recall() {
    var query = new History.Query("", STOPPED, Instant.EPOCH, started, Long.MAX_VALUE, SHOWN);
    try {
      earlier =
          history.search(query, (route, name) -> true).entries().stream()
              .sorted(Comparator.comparing(History.Entry::id))
              .map(
                  it ->
                      new Failure(
                          it.time(), it.id(), it.route(), it.name(), it.reason(), it.canRetry()))
              .toList();
    } catch (IOException e) {
      LOG.log(Level.WARNING, "cannot read the history: " + StreamException.describe(e));
    }
  }

  /** Oldest first. Of several under one name, the source can bring back only the latest. */
  List<Failure> latest() {
    var all = new ArrayList<Failure>();
    earlier.stream().filter(it -> roster.routes.containsKey(it.route())).forEach(all::add);
    int recalled = all.size();
    all.addAll(engine.failures());
    var seen = new HashSet<List<String>>();
    for (int i = all.size() - 1; i >= 0; i--) {
      Failure it = all.get(i);
      boolean canRetry =
          seen.add(List.of(it.route(), it.stream()))
              && (i >= recalled || it.canRetry())
              && isKept(it.route(), it.stream());
      all.set(i, new Failure(it.time(), it.id(), it.route(), it.stream(), it.reason(), canRetry));
    }
    return List.copyOf(all.subList(Math.max(0, all.size() - SHOWN), all.size()));
  }

  History.Page search(History.Query query) throws IOException {
    return history.search(query, this::isKept);
  }

  /** Takes the id of a failure in the status, or of an entry in the history. */
  boolean retry(long id) throws IOException {
    for (Failure failure : latest()) {
      if (failure.id() == id) {
        return failure.canRetry() && retry(failure.route(), failure.stream());
      }
    }
    var query = new History.Query("", STOPPED, Ending.timeOf(id), Instant.MAX, id + 1, 1);
    for (History.Entry entry : search(query).entries()) {
      if (entry.id() == id && entry.canRetry()) {
        return retry(entry.route(), entry.name());
      }
    }
    return false;
  }

  private boolean retry(String route, String name) throws IOException {
    Optional<Source> source = sourceOf(route);
    return source.isPresent() && source.get().retry(name);
  }

  private boolean isKept(String route, String name) {
    return sourceOf(route).filter(source -> source.canRetry(name)).isPresent();
  }

  private Optional<Source> sourceOf(String route) {
    return Optional.ofNullable(roster.routes.get(route)).flatMap(SupervisedRoute::source);
  }
}
