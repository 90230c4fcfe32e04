package dev.sluice.ops.console.internal;

import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.Status;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Spooler;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.function.ToLongFunction;

/**
 * The gateway's figures for Prometheus. Each scrape has its own registry, so no old route lingers.
 */
record Metrics(Gateway gateway, Counters counters, Spooler spooler) {

  String scrape() {
    var registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    try {
      Status status = gateway.status();
      counters
          .snapshot()
          .forEach(
              (name, count) -> registry.counter("sluice." + name).increment(count.doubleValue()));
      for (Status.RouteStatus route : status.routes()) {
        registry
            .counter("sluice.route.streams", "route", route.name(), "outcome", "completed")
            .increment((double) route.completed());
        registry
            .counter("sluice.route.streams", "route", route.name(), "outcome", "failed")
            .increment((double) route.failed());
        gauge(
            registry,
            "route.waiting",
            route.state() == Status.State.WAITING ? 1 : 0,
            "route",
            route.name());
      }
      status
          .services()
          .forEach(
              service ->
                  gauge(
                      registry,
                      "service.waiting",
                      service.state() == Status.State.WAITING ? 1 : 0,
                      "service",
                      service.name()));
      gauge(registry, "streams.active", status.streams().size());
      gauge(registry, "warnings", status.warnings().size());
      gauge(registry, "spool.bytes", spooler.bytesInMemory(), "place", "memory");
      gauge(registry, "spool.bytes", spooler.bytesOnDisk(), "place", "disk");
      new JvmMemoryMetrics().bindTo(registry);
      new JvmThreadMetrics().bindTo(registry);
      return registry.scrape();
    } finally {
      registry.close();
    }
  }

  /** The bytes of the streams that have ended, and of those under way so far. */
  static long bytes(
      Status status, Counters counters, String direction, ToLongFunction<Transfer> soFar) {
    return counters.get("streams.bytes." + direction)
        + status.streams().stream().mapToLong(soFar).sum();
  }

  private static void gauge(MeterRegistry registry, String name, long value, String... tags) {
    Gauge.builder("sluice." + name, () -> value).tags(tags).register(registry);
  }
}
