package dev.sluice.engine.internal.gateway;

import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.gateway.Problem;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.MissingPluginException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.plugin.Lease;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds what is wrong with declarations, without starting anything. */
final class Inspection {
  private final List<Declaration> all;
  private final LocalEngine engine;
  private final List<Problem> problems = new ArrayList<>();
  private final Set<String> names = new HashSet<>();
  private final Map<String, Declaration> sources = new HashMap<>();

  private Inspection(List<Declaration> all, LocalEngine engine) {
    this.all = all;
    this.engine = engine;
  }

  static List<Problem> of(List<Declaration> declarations, LocalEngine engine) {
    var inspection = new Inspection(declarations, engine);
    declarations.forEach(inspection::inspect);
    return inspection.problems;
  }

  static Problem problem(Declaration where, @Nullable String key, Throwable failure) {
    Optional<String> own =
        failure instanceof ConfigurationException wrong ? wrong.key() : Optional.empty();
    return new Problem(
        where,
        own.filter(named -> key == null || named.equals("workers"))
            .or(() -> Optional.ofNullable(key)),
        StreamException.describe(failure),
        failure instanceof MissingPluginException);
  }

  private void inspect(Declaration declared) {
    if (!names.add(declared.toString().toLowerCase(Locale.ROOT))) {
      problems.add(new Problem(declared, Optional.empty(), "it is declared twice", false));
    } else if (declared.kind() == Declaration.Kind.ROUTE) {
      attempt(declared, null, () -> inspectRoute(RouteSpec.read(declared)));
    } else {
      attempt(declared, null, () -> inspectService(declared));
    }
  }

  private void inspectService(Declaration service) {
    try (Lease<ServiceProvider> lease = engine.plugins().services().lease(service.name())) {
      List<Option<?>> declared = lease.plugin().options();
      Map<String, Object> values = FlatKeys.gather(declared, service.values());
      lease.plugin().check(Options.parse(declared, values, service.base()));
    }
  }

  private void inspectRoute(RouteSpec route) {
    Declaration where = route.declaration();
    if (route.resume()) {
      attempt(
          where,
          "resume",
          () -> engine.resumption().check(route.pipeline(), route.from(), route.to()));
    }
    Declaration rival = sources.putIfAbsent(RouteSpec.place(route.from()), where);
    if (rival != null && route.from().authority().isEmpty()) {
      String message =
          "%s is the source of %s already; give one route several sinks"
              .formatted(route.from(), rival);
      problems.add(new Problem(where, Optional.of("from"), message, false));
    }
    RouteSpec.serviceOf(route.from())
        .filter(this::isUndeclaredService)
        .map(name -> "%s needs \"%s\" under services".formatted(route.from(), name))
        .ifPresent(message -> problems.add(new Problem(where, Optional.of("from"), message, true)));
    attempt(where, "from", () -> engine.check(route.from()));
    attempt(where, "steps", () -> engine.check(route.pipeline()));
    route.to().forEach(sink -> attempt(where, "to", () -> engine.check(sink)));
  }

  private boolean isUndeclaredService(String name) {
    return engine.plugins().services().has(name)
        && all.stream()
            .noneMatch(one -> one.kind() == Declaration.Kind.SERVICE && one.name().equals(name));
  }

  private void attempt(Declaration where, @Nullable String key, Runnable check) {
    try {
      check.run();
    } catch (RuntimeException | LinkageError e) {
      problems.add(problem(where, key, e));
    }
  }
}
