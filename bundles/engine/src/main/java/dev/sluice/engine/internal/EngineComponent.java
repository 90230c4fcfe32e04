package dev.sluice.engine.internal;

import static java.util.Objects.requireNonNull;
import static org.osgi.service.component.annotations.ReferenceCardinality.MULTIPLE;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Spooler;
import dev.sluice.engine.internal.plugin.Plugins;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.bundle.Capability;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** The engine as a service, whose registries follow the plug-ins in the framework. */
@Component(
    service = {},
    immediate = true)
@Capability(
    namespace = "osgi.service",
    attribute = "objectClass:List<String>=dev.sluice.api.route.Engine")
@Capability(namespace = "sluice.engine", name = "local")
public final class EngineComponent extends LocalEngine {

  private static final Option<Duration> DRAIN =
      Option.duration("sluice.drain", "how long a departing plug-in waits for its streams")
          .orElse("30s");
  private static final Option<Duration> GAP =
      Option.duration("sluice.gap", "how long new streams wait for a plug-in that has just left")
          .orElse("10s");

  private final Listeners listeners = new Listeners(plugins().services());
  private @Nullable ServiceRegistration<Engine> registration;

  @Activate
  public EngineComponent(
      BundleContext context,
      @Reference Spooler spooler,
      @Reference Counters counters,
      @Reference Home home) {
    super(
        Plugins.empty(
            SharedResources.setting(context, DRAIN), SharedResources.setting(context, GAP)),
        spooler,
        counters,
        home);
  }

  /**
   * Some plug-ins need the engine. Declarative Services would offer it before it had bound them,
   * and then find the cycle.
   */
  @Activate
  void register(BundleContext context) {
    registration =
        context.registerService(
            Engine.class, this, FrameworkUtil.asDictionary(Map.of("sluice.engine", "local")));
  }

  @Deactivate
  void unregister() {
    requireNonNull(registration).unregister();
    close();
  }

  @Reference(cardinality = MULTIPLE, policy = DYNAMIC)
  void addStep(Step step, Map<String, Object> properties) {
    plugins().steps().add(step, step.name(), ranking(properties));
  }

  void removeStep(Step step) {
    plugins().steps().remove(step);
  }

  @Reference(cardinality = MULTIPLE, policy = DYNAMIC)
  void addConnector(Connector connector, Map<String, Object> properties) {
    plugins().connectors().add(connector, connector.name(), ranking(properties));
    listeners.resumeFor(connector);
  }

  void removeConnector(Connector connector) {
    listeners.suspendFor(connector);
    plugins().connectors().remove(connector);
  }

  @Reference(cardinality = MULTIPLE, policy = DYNAMIC)
  void addServiceProvider(ServiceProvider provider, Map<String, Object> properties) {
    listeners.add(provider, ranking(properties));
  }

  void removeServiceProvider(ServiceProvider provider) {
    listeners.remove(provider);
  }

  @Reference(cardinality = MULTIPLE, policy = DYNAMIC)
  void addWorkers(Workers workers, Map<String, Object> properties) {
    plugins().workers().add(workers, Plugins.WORKERS, ranking(properties));
    listeners.resumeFor(workers);
  }

  void removeWorkers(Workers workers) {
    listeners.suspendFor(workers);
    plugins().workers().remove(workers);
  }

  private static int ranking(Map<String, Object> properties) {
    return properties.get(Constants.SERVICE_RANKING) instanceof Integer ranking ? ranking : 0;
  }
}
