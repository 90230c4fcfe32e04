package dev.sluice.engine.internal.plugin;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Step;
import java.time.Duration;

/** One registry for each kind of plug-in. */
public record Plugins(
    Registry<Step> steps,
    Registry<Connector> connectors,
    Registry<ServiceProvider> services,
    Registry<Workers> workers,
    Changes changes) {
  /** The one name under which providers of workers are kept. */
  public static final String WORKERS = "workers";

  public static Plugins empty(Duration drain) {
    return empty(drain, Duration.ZERO);
  }

  /** See {@link Changes} for the two times. */
  public static Plugins empty(Duration drain, Duration gap) {
    var changes = new Changes(drain, gap);
    return new Plugins(
        new Registry<>("step", changes),
        new Registry<>("scheme", changes),
        new Registry<>("service", changes),
        new Registry<>("provider", changes),
        changes);
  }
}
