package dev.sluice.engine.internal.gateway;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.History;
import dev.sluice.api.gateway.Problem;
import dev.sluice.api.gateway.Status;
import dev.sluice.api.gateway.Status.Failure;
import dev.sluice.api.gateway.Status.PluginStatus;
import dev.sluice.api.gateway.Status.RouteStatus;
import dev.sluice.api.gateway.Status.ServiceStatus;
import dev.sluice.api.gateway.Status.State;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.history.Archive;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The gateway. It makes a round after each change of plug-ins and once a second, and starts what is
 * not running. Neither a stream nor a stopping bundle ever waits for its lock.
 */
public class Supervisor implements Gateway {
  private static final Logger LOG = System.getLogger(Supervisor.class.getName());
  private static final Duration ROUND = Duration.ofSeconds(1);
  private static final Duration CLEAN_UP = Duration.ofSeconds(5);

  private final LocalEngine engine;
  private final Supplier<List<PluginStatus>> inventory;
  private final Roster roster = new Roster();
  private final Archive history;
  private final Failures failures;
  private final Map<String, String> warnings = new ConcurrentSkipListMap<>();
  private final Set<String> refusedSubjects = new HashSet<>();
  private boolean retrying;
  private List<Declaration> offered = List.of();
  private boolean makingRounds;
  private volatile List<Declaration> arriving = List.of();

  private record Snapshot(
      Instant started,
      List<ServiceStatus> services,
      List<RouteStatus> routes,
      List<Transfer> streams,
      List<Queued> queued,
      Supplier<List<PluginStatus>> inventory,
      List<Failure> failures,
      List<String> warnings)
      implements Status {
    /** Only when asked, since it wakes providers that may never be needed. */
    @Override
    public List<PluginStatus> plugins() {
      return inventory.get();
    }
  }

  public Supervisor(LocalEngine engine, Archive history, Supplier<List<PluginStatus>> inventory) {
    this.history = history;
    this.failures = new Failures(engine, history, roster);
    this.engine = engine;
    this.inventory = inventory;
  }

  @Override
  public List<Option<?>> routeOptions() {
    return RouteSpec.OPTIONS;
  }

  @Override
  public List<Problem> check(List<Declaration> declarations) {
    return Inspection.of(declarations, engine);
  }

  @Override
  public synchronized List<Problem> apply(List<Declaration> declarations) {
    List<Problem> problems = change(declarations);
    if (problems.isEmpty()) {
      offered = List.copyOf(declarations);
      noteRefusals(List.of());
    }
    tend();
    return problems;
  }

  @Override
  public synchronized void applyEach(List<Declaration> declarations) {
    if (!Set.copyOf(offered).equals(Set.copyOf(declarations))) {
      offered = List.copyOf(declarations);
      applyOffered();
      tend();
    }
  }

  @Override
  public synchronized void drain() {
    offered = List.of();
    noteRefusals(List.of());
    Duration patience = engine.plugins().changes().drain();
    CompletableFuture<Void> deadline = Async.after(patience);
    roster.drainRoutes(patience);
    CompletableFuture.anyOf(roster.gone(), deadline).join();
    if (deadline.isDone()) {
      // The services are still there, to tell each reader that its stream has failed.
      roster.removeRoutes(route -> true);
      engine.transfers().forEach(transfer -> transfer.cancel("the gateway stopped"));
      CompletableFuture.anyOf(roster.gone(), Async.after(CLEAN_UP)).join();
    }
    roster.removeRoutes(route -> true);
    CompletableFuture<?> closed = roster.removeServices(name -> true);
    CompletableFuture.anyOf(closed, deadline).join();
    if (!deadline.cancel(false)) {
      engine.transfers().forEach(transfer -> transfer.cancel("the gateway stopped"));
      CompletableFuture.anyOf(closed, Async.after(CLEAN_UP)).join();
    }
    CompletableFuture.anyOf(Async.run(history::flush), Async.after(CLEAN_UP)).join();
  }

  @Override
  public Status status() {
    // Read first, so that a service is found here or in the roster.
    List<Declaration> expected = arriving;
    var services = new TreeMap<String, ServiceStatus>();
    roster.services.forEach((name, service) -> services.put(name, service.status()));
    for (Declaration next : expected) {
      if (next.kind() == Declaration.Kind.SERVICE) {
        services.putIfAbsent(
            next.name(), new ServiceStatus(next.name(), State.WAITING, "", "it is starting"));
      }
    }
    List<Transfer> streams = engine.transfers();
    List<SupervisedRoute.Reading> routes =
        roster.routes.values().stream().map(route -> route.status(streams)).toList();
    var all = new ArrayList<>(warnings.values());
    roster.routes.values().forEach(route -> route.outage().ifPresent(all::add));
    history.warning().ifPresent(all::add);
    return new Snapshot(
        failures.started,
        List.copyOf(services.values()),
        routes.stream().map(SupervisedRoute.Reading::status).toList(),
        streams,
        routes.stream().flatMap(route -> route.queued().stream()).toList(),
        inventory,
        failures.latest(),
        List.copyOf(all));
  }

  @Override
  public boolean cancel(long stream) {
    Optional<Transfer> found = engine.transfers().stream().filter(t -> t.id() == stream).findAny();
    found.ifPresent(transfer -> transfer.cancel("cancelled by the operator"));
    return found.isPresent();
  }

  @Override
  public boolean retry(long stream) throws IOException {
    return failures.retry(stream);
  }

  @Override
  public History.Page history(History.Query query) throws IOException {
    return failures.search(query);
  }

  @Override
  public void warn(String subject, String message) {
    warnings.put(subject, message);
  }

  @Override
  public void clearWarning(String subject) {
    warnings.remove(subject);
  }

  /**
   * Puts back the earlier form of each declaration that is refused, until the rest goes through.
   */
  private void applyOffered() {
    List<Declaration> inForce = roster.declarations();
    var wanted = new ArrayList<>(offered);
    var refused = new ArrayList<Problem>();
    List<Problem> problems;
    do {
      problems = change(wanted);
      for (Problem problem : problems) {
        if (wanted.remove(problem.where())) {
          refused.add(problem);
          inForce.stream().filter(problem.where()::isNamedLike).forEach(wanted::add);
        }
      }
    } while (!problems.isEmpty());
    noteRefusals(refused);
    // Trying a changed service again would stop its earlier form each time.
    retrying =
        !refused.isEmpty()
            && refused.stream()
                .map(Problem::where)
                .noneMatch(
                    next ->
                        next.kind() == Declaration.Kind.SERVICE
                            && inForce.stream().anyMatch(next::isNamedLike));
  }

  /** A console that starts first must not find the gateway ready for want of anything else. */
  private List<Problem> change(List<Declaration> wanted) {
    arriving = roster.services.isEmpty() ? List.copyOf(wanted) : List.of();
    try {
      return new Transition(roster, engine, history, wanted).make();
    } finally {
      arriving = List.of();
    }
  }

  private void noteRefusals(List<Problem> refused) {
    retrying = false;
    var stale = new HashSet<>(refusedSubjects);
    refusedSubjects.clear();
    for (Problem problem : refused) {
      String subject = problem.where().toString();
      String message = subject + " was not applied: " + problem.message();
      refusedSubjects.add(subject);
      stale.remove(subject);
      if (!message.equals(warnings.put(subject, message))) {
        LOG.log(Level.WARNING, message);
      }
    }
    stale.forEach(warnings::remove);
  }

  private void tend() {
    roster.services.values().forEach(SupervisedService::tend);
    roster.routes.values().forEach(SupervisedRoute::tend);
    if (!makingRounds) {
      makingRounds = true;
      Async.run(failures::recall);
      Async.repeat(() -> Async.blocking(this::round).thenCompose(Function.identity()));
    }
  }

  /** Yields, when the next round is due, whether there is anything to look after. */
  private synchronized CompletableFuture<Boolean> round() {
    if (offered.isEmpty()) {
      makingRounds = false;
      return completedFuture(false);
    }
    CompletableFuture<Void> due = engine.plugins().changes().next(ROUND);
    if (retrying) {
      applyOffered();
    }
    tend();
    return due.thenApply(unused -> true);
  }
}
