package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Spooler;
import dev.sluice.engine.internal.flow.Cores;
import dev.sluice.engine.internal.flow.Planner;
import dev.sluice.engine.internal.plugin.Lease;
import dev.sluice.engine.internal.plugin.Plugins;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The engine, over whatever plug-ins its registries hold. It needs no framework. */
public class LocalEngine implements Engine, AutoCloseable {
  private final Plugins plugins;
  private final Spooler spooler;
  private final Cores cores = new Cores(Runtime.getRuntime().availableProcessors());
  private final Transfers transfers;

  private interface Opening<P, T> {
    T open(P plugin) throws IOException;
  }

  public LocalEngine(Plugins plugins, Spooler spooler, Counters counters) {
    this.plugins = plugins;
    this.spooler = spooler;
    this.transfers = new Transfers(cores, counters);
  }

  public final Plugins plugins() {
    return plugins;
  }

  @Override
  public Pipeline pipeline(PipelineSpec spec) {
    return new LeasedPipeline(spec.name(), Planner.plan(spec, plugins, cores, spooler), transfers);
  }

  @Override
  public Source source(Endpoint endpoint, Source.Mode mode) throws IOException {
    Lease<Connector> lease = plugins.connectors().lease(endpoint.scheme());
    return new LeasedSource(open(lease, c -> c.source(endpoint, check(c, endpoint), mode)), lease);
  }

  @Override
  public Sink sink(Endpoint endpoint, Sink.Mode mode) throws IOException {
    Lease<Connector> lease = plugins.connectors().lease(endpoint.scheme());
    return new LeasedSink(open(lease, c -> c.sink(endpoint, check(c, endpoint), mode)), lease);
  }

  @Override
  public Service service(String name, Map<String, ?> written, Path base) throws IOException {
    Lease<ServiceProvider> lease = plugins.services().lease(name);
    Opening<ServiceProvider, Service> start =
        provider -> {
          Options options = Options.parse(provider.options(), written, base);
          provider.check(options);
          return provider.start(options);
        };
    return new LeasedService(open(lease, start), lease);
  }

  @Override
  public List<Transfer> transfers() {
    return transfers.list();
  }

  @Override
  public void close() {
    transfers.list().forEach(transfer -> transfer.cancel("the engine stopped"));
    cores.close();
  }

  private static Options check(Connector connector, Endpoint endpoint) {
    try {
      Options options = Options.parse(connector.options(), endpoint.query(), endpoint.base());
      connector.check(endpoint, options);
      return options;
    } catch (ConfigurationException e) {
      throw e.key().isEmpty() ? e : new ConfigurationException(endpoint + ": " + e.getMessage());
    }
  }

  private static <P, T> T open(Lease<P> lease, Opening<P, T> opening) throws IOException {
    try {
      return opening.open(lease.plugin());
    } catch (IOException | RuntimeException | Error e) {
      lease.close();
      throw e;
    }
  }
}
