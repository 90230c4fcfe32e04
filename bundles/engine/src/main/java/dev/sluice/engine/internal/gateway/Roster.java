package dev.sluice.engine.internal.gateway;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.stream.Async;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The services and routes in force. Any thread may read it; the supervisor's lock guards changes.
 */
final class Roster {
  final Map<String, SupervisedService> services = new ConcurrentSkipListMap<>();
  final Map<String, SupervisedRoute> routes = new ConcurrentSkipListMap<>();
  private CompletableFuture<?> leaving = completedFuture(null);

  List<Declaration> declarations() {
    return Stream.concat(
            services.values().stream().map(SupervisedService::declaration),
            routes.values().stream().map(route -> route.spec().declaration()))
        .toList();
  }

  /** Takes routes out. Completes once their streams have ended. */
  CompletableFuture<?> removeRoutes(Predicate<RouteSpec> which) {
    var stopping = new ArrayList<CompletableFuture<?>>();
    for (SupervisedRoute route : List.copyOf(routes.values())) {
      if (which.test(route.spec())) {
        routes.remove(route.spec().declaration().name());
        stopping.add(route.stop());
      }
    }
    return track(stopping);
  }

  /**
   * Stops the services' intake and every route. A route that another one feeds keeps its source
   * until that one has ended. Completes once all their streams have.
   */
  CompletableFuture<?> drainRoutes(Duration patience) {
    routes.values().forEach(SupervisedRoute::drain);
    var intakes = new HashMap<String, CompletableFuture<?>>();
    services.forEach((name, service) -> intakes.put(name, service.drain(patience)));
    var stopped = new HashMap<SupervisedRoute, CompletableFuture<?>>();
    routes.values().forEach(route -> stopAfterFeeders(route, intakes, stopped));
    return track(List.copyOf(stopped.values()));
  }

  private CompletableFuture<?> stopAfterFeeders(
      SupervisedRoute route,
      Map<String, CompletableFuture<?>> intakes,
      Map<SupervisedRoute, CompletableFuture<?>> stopped) {
    // In a ring of routes, the one that closes it finds this and waits for nothing.
    CompletableFuture<?> known = stopped.putIfAbsent(route, completedFuture(null));
    if (known != null) {
      return known;
    }
    var before = new ArrayList<CompletableFuture<?>>();
    RouteSpec.serviceOf(route.spec().from()).map(intakes::get).ifPresent(before::add);
    for (SupervisedRoute other : routes.values()) {
      if (other.spec().feeds(route.spec())) {
        before.add(stopAfterFeeders(other, intakes, stopped));
      }
    }
    CompletableFuture<?> end =
        Async.all(before)
            .thenCompose(unused -> Async.blocking(route::stop))
            .thenCompose(streams -> streams);
    stopped.put(route, end);
    return end;
  }

  /** Takes services out, and drains them side by side. */
  CompletableFuture<?> removeServices(Predicate<String> which) {
    var stopping = new ArrayList<CompletableFuture<?>>();
    for (SupervisedService service : List.copyOf(services.values())) {
      if (which.test(service.declaration().name())) {
        services.remove(service.declaration().name());
        stopping.add(Async.run(service::stop));
      }
    }
    return track(stopping);
  }

  /** Completes once all that was ever taken out has ended. */
  CompletableFuture<?> gone() {
    return leaving;
  }

  private CompletableFuture<?> track(List<CompletableFuture<?>> stopping) {
    CompletableFuture<?> all = Async.all(stopping);
    leaving = CompletableFuture.allOf(leaving, all);
    return all;
  }
}
