package dev.sluice.engine.internal.gateway;

import dev.sluice.api.endpoint.Source;
import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.gateway.Problem;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.MissingPluginException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.Generation;
import dev.sluice.engine.internal.LeasedSource;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.history.Archive;
import java.io.IOException;
import java.net.BindException;
import java.nio.file.FileSystemException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One change of the roster, made whole or not at all. It opens all that is new before a route is
 * touched. Only a changed service stops earlier, to free its port, and is put back on a refusal.
 */
final class Transition {
  private final Roster roster;
  private final LocalEngine engine;
  private final Archive history;
  private final List<Declaration> wanted;
  private final Deque<Runnable> undo = new ArrayDeque<>();
  private final List<Runnable> commit = new ArrayList<>();
  private final List<Runnable> commitLast = new ArrayList<>();

  private static final class Refusal extends Exception {
    final transient Problem problem;

    Refusal(Declaration where, @Nullable String key, Throwable cause) {
      super(cause);
      problem = Inspection.problem(where, key, cause);
    }
  }

  Transition(Roster roster, LocalEngine engine, Archive history, List<Declaration> wanted) {
    this.roster = roster;
    this.engine = engine;
    this.history = history;
    this.wanted = wanted;
  }

  /** Returns why nothing was changed, if so. */
  List<Problem> make() {
    List<Declaration> changed = new ArrayList<>(wanted);
    changed.removeAll(roster.declarations());
    List<Problem> problems =
        Inspection.of(wanted, engine).stream()
            .filter(problem -> !problem.waits() && changed.contains(problem.where()))
            .toList();
    if (!problems.isEmpty()) {
      return problems;
    }
    changed.sort(Comparator.comparing(this::interrupts).thenComparing(Declaration::kind));
    try {
      for (Declaration next : changed) {
        if (next.kind() == Declaration.Kind.SERVICE) {
          startService(next);
        } else {
          prepareRoute(RouteSpec.read(next));
        }
      }
    } catch (Refusal refusal) {
      undo.forEach(Runnable::run);
      return List.of(refusal.problem);
    }
    commit.forEach(Runnable::run);
    commitLast.forEach(Runnable::run);
    roster.removeRoutes(route -> !isWanted(Declaration.Kind.ROUTE, route.declaration().name()));
    roster.removeServices(name -> !isWanted(Declaration.Kind.SERVICE, name));

    return List.of();
  }

  /** What interrupts something comes last, when the rest is known to work. */
  private boolean interrupts(Declaration next) {
    return next.kind() == Declaration.Kind.SERVICE && roster.services.containsKey(next.name());
  }

  private boolean isWanted(Declaration.Kind kind, String name) {
    return wanted.stream().anyMatch(next -> next.kind() == kind && next.name().equals(name));
  }

  private void startService(Declaration next) throws Refusal {
    var service = new SupervisedService(next, engine);
    SupervisedService former = roster.services.get(next.name());
    if (former != null) {
      former.stop();
    }
    try {
      startOnFreePort(service);
    } catch (MissingPluginException awaited) {
      // The supervisor starts it when the plug-in arrives.
    } catch (IOException | RuntimeException | LinkageError e) {
      throw new Refusal(next, isPortInUse(e) ? "listen" : null, e);
    }
    undo.push(service::stop);
    // Last, since a gateway whose services all run looks ready unless it has a route that waits.
    commitLast.add(() -> roster.services.put(next.name(), service));
  }

  /** The port may belong to a service that this change stops anyway. */
  private void startOnFreePort(SupervisedService service) throws IOException {
    try {
      service.start();
    } catch (IOException | RuntimeException e) {
      Object address = service.declaration().values().get("listen");
      List<SupervisedService> holders =
          roster.services.values().stream()
              .filter(other -> !wanted.contains(other.declaration()))
              .filter(other -> other.status().address().endsWith(String.valueOf(address)))
              .toList();
      if (!isPortInUse(e) || holders.isEmpty()) {
        throw e;
      }
      holders.forEach(SupervisedService::stop);
      service.start();
    }
  }

  private void prepareRoute(RouteSpec next) throws Refusal {
    SupervisedRoute route =
        Optional.ofNullable(roster.routes.get(next.declaration().name()))
            .orElseGet(() -> new SupervisedRoute(next, engine, history));
    LeasedSource kept = route.sourceFor(next).orElse(null);
    LeasedSource source = kept != null ? kept : openSource(next);
    Generation first = build(next, source);
    commit.add(
        () -> {
          route.change(next, source, first);
          roster.routes.put(next.declaration().name(), route);
        });
  }

  /** Yields nothing where the supervisor will open the source later. */
  private @Nullable LeasedSource openSource(RouteSpec next) throws Refusal {
    boolean taken =
        roster.routes.values().stream()
            .map(SupervisedRoute::spec)
            .anyMatch(other -> !wanted.contains(other.declaration()) && next.competesWith(other));
    if (taken || RouteSpec.serviceOf(next.from()).isPresent()) {
      return null;
    }
    try {
      LeasedSource source = engine.source(next.from(), Source.Mode.CONTINUOUS);
      undo.push(source::close);
      return source;
    } catch (IOException | RuntimeException | LinkageError e) {
      refuseIfLasting(next, "from", e);
      return null;
    }
  }

  private @Nullable Generation build(RouteSpec next, @Nullable Source source) throws Refusal {
    try {
      Generation generation =
          SupervisedRoute.recipe(next, source == null || source.yieldsMany(), engine).build();
      undo.push(generation::retire);
      return generation;
    } catch (IOException | RuntimeException | LinkageError e) {
      if (!next.writesToService()) {
        refuseIfLasting(next, "to", e);
      }
      return null;
    }
  }

  /** A missing plug-in or a peer that is down may pass; a mistake or a port in use will not. */
  private static void refuseIfLasting(RouteSpec route, String key, Throwable failure)
      throws Refusal {
    boolean lasting =
        failure instanceof ConfigurationException
            || isPortInUse(failure)
            || StreamException.find(failure, FileSystemException.class).isPresent();
    if (lasting && !(failure instanceof MissingPluginException)) {
      throw new Refusal(route.declaration(), key, failure);
    }
  }

  /** Native transports report it in words alone. */
  private static boolean isPortInUse(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .anyMatch(
            e -> e instanceof BindException || String.valueOf(e.getMessage()).contains("in use"));
  }
}
