package dev.sluice.ops.commands.internal;

import dev.sluice.api.gateway.Status.PluginStatus;
import dev.sluice.api.gateway.Status.RouteStatus;
import dev.sluice.api.gateway.Status.ServiceStatus;
import java.util.List;

/** The gateway in JMX. Each record reaches a client as composite data. */
public interface GatewayMXBean {
  /** A stream under way. Times are in ISO 8601. */
  record Stream(long id, String route, String name, String started, long bytesIn, long bytesOut) {}

  /** A stream that did not complete. */
  record Failure(long id, String route, String name, String time, String reason) {}

  List<ServiceStatus> getServices();

  List<RouteStatus> getRoutes();

  List<Stream> getStreams();

  List<PluginStatus> getPlugins();

  List<Failure> getFailures();

  List<String> getWarnings();

  /** Tells whether the stream was under way. */
  boolean cancel(long stream);
}
