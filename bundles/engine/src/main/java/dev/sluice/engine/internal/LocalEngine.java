package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Reach;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.gateway.Status;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.MissingPluginException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.ResumableJob;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.Split;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import dev.sluice.engine.internal.account.RejectsFile;
import dev.sluice.engine.internal.account.SideFiles;
import dev.sluice.engine.internal.flow.Cores;
import dev.sluice.engine.internal.flow.Planner;
import dev.sluice.engine.internal.flow.SourceParts;
import dev.sluice.engine.internal.flow.StepWarnings;
import dev.sluice.engine.internal.naming.Outlet;
import dev.sluice.engine.internal.plugin.Lease;
import dev.sluice.engine.internal.plugin.Plugins;
import dev.sluice.engine.internal.resume.Journals;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** The engine, over whatever plug-ins its registries hold. It needs no framework. */
public class LocalEngine implements Engine, AutoCloseable {
  private static final Logger LOG = System.getLogger(LocalEngine.class.getName());
  private static final int MAX_WARNINGS = 1000;

  private final Plugins plugins;
  private final Set<String> warnings = ConcurrentHashMap.newKeySet();
  private final Spooler spooler;
  private final Cores cores = new Cores(Runtime.getRuntime().availableProcessors());
  private final Transfers transfers;
  private final Resumption resumption;

  private interface Opening<P, T> {
    T open(P plugin) throws IOException;
  }

  public LocalEngine(Plugins plugins, Spooler spooler, Counters counters) {
    this(plugins, spooler, counters, Home.standard());
  }

  public LocalEngine(Plugins plugins, Spooler spooler, Counters counters, Home home) {
    this.plugins = plugins;
    this.spooler = spooler;
    this.transfers = new Transfers(counters, spooler);
    this.resumption =
        new Resumption(plugins, new Journals(home.data().resolve("journals")), transfers);
  }

  public final Plugins plugins() {
    return plugins;
  }

  @Override
  public Pipeline pipeline(PipelineSpec spec) {
    return pipeline(spec, generations(spec));
  }

  /** Its new streams get the best plug-ins now present. */
  private Pipeline pipeline(PipelineSpec spec, Generations generations) {
    return new Pipeline() {
      @Override
      public boolean yieldsMany() {
        return spec.yieldsMany();
      }

      @Override
      public Transfer run(ByteStream input, Sink sink) {
        if (generations.isClosed()) {
          throw new IllegalStateException("the pipeline is closed");
        }
        return transfers.run(
            spec,
            input,
            generations,
            Optional.of(Outlet.of(sink)),
            Optional.empty(),
            Follower.NOBODY);
      }

      @Override
      public void close() {
        generations.close();
      }
    };
  }

  @Override
  public ResumableJob resumable(PipelineSpec spec, Endpoint from, Endpoint to, boolean many)
      throws IOException {
    resumption.check(spec, from, List.of(to));
    if (!many && !spec.splits()) {
      throw Journals.refusal("it has no split, so there is no place to carry on from");
    }
    Generations generations = generations(spec);
    var undo = new ArrayList<Runnable>(List.of(generations::close));
    try {
      Outlet sink = sink(to, modeFor(spec, many));
      undo.add(sink::close);
      return resumption.open(spec, from, to, generations, sink);
    } catch (IOException | RuntimeException e) {
      undo.forEach(Runnable::run);
      throw e;
    }
  }

  public Resumption resumption() {
    return resumption;
  }

  private Generations generations(PipelineSpec spec) {
    var generations = new Generations(() -> generation(spec, List.of(), false), plugins.changes());
    try {
      generations.renew();
    } catch (MissingPluginException e) {
      if (!plugins.changes().isPassing(e)) {
        throw e;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return generations;
  }

  @Override
  public Transfer join(PipelineSpec spec, Source source, String name, Sink sink) {
    if (!source.yieldsMany() || source.acknowledges()) {
      throw new ConfigurationException(
          "a join has no split before it; without one, only the files of a folder can be joined");
    }
    Planner.Plan plan = plan(spec, Optional.of(nothing -> new SourceParts(source)));
    var once = new Generations(() -> generation(spec, plan, List.of(), false), plugins.changes());
    try (Pipeline pipeline = pipeline(spec, once)) {
      once.renew();
      return pipeline.run(ByteStreams.of(Metadata.named(name), new byte[0]), sink);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Builds steps and opens sinks, for a source that yields {@code many} streams or one. */
  public Generation generation(PipelineSpec spec, List<Endpoint> to, boolean many)
      throws IOException {
    return generation(spec, plan(spec, Optional.empty()), to, many);
  }

  private Generation generation(
      PipelineSpec spec, Planner.Plan plan, List<Endpoint> to, boolean many) throws IOException {
    var leases = new ArrayList<Lease<?>>(plan.leases());
    var sinks = new ArrayList<Outlet>();
    try {
      for (Endpoint endpoint : to) {
        Lease<Connector> lease = plugins.connectors().lease(endpoint.scheme());
        leases.add(lease);
        sinks.add(outlet(lease, endpoint, modeFor(spec, many), false));
      }
      Optional<Endpoint> rejects = RejectsFile.sinkOf(spec);
      return new Generation(
          plan.steps(),
          sinks,
          rejects.isEmpty()
              ? Optional.empty()
              : Optional.of(
                  outlet(
                      plugins.connectors().lease(rejects.get().scheme()),
                      rejects.get(),
                      Sink.Mode.MANY,
                      to.isEmpty())),
          leases);
    } catch (IOException | RuntimeException | Error e) {
      plan.steps().close();
      Generation.close(sinks, leases);
      throw e;
    }
  }

  @Override
  public List<String> explain(PipelineSpec spec, Endpoint from, Endpoint to, boolean resume) {
    check(from);
    check(to);
    SideFiles.check(spec, from, List.of(to));
    if (resume) {
      resumption.check(spec, from, List.of(to));
    }
    Split unused =
        input -> {
          throw new IllegalStateException("it is only explained");
        };
    Planner.Plan plan = plan(spec, Optional.of(unused).filter(any -> spec.joinsSource()));
    plan.discard();
    return plan.places();
  }

  /** Throws if the steps cannot run. */
  public void check(PipelineSpec spec) {
    plan(spec, Optional.empty()).discard();
  }

  /** Throws if the endpoint is malformed, and opens nothing. */
  public void check(Endpoint endpoint) {
    try (Lease<Connector> lease = plugins.connectors().lease(endpoint.scheme())) {
      options(lease.plugin(), endpoint);
    }
  }

  @Override
  public LeasedSource source(Endpoint endpoint, Source.Mode mode) throws IOException {
    Lease<Connector> lease = plugins.connectors().lease(endpoint.scheme());
    return new LeasedSource(
        open(lease, c -> c.source(endpoint, options(c, endpoint), mode)), lease);
  }

  @Override
  public Outlet sink(Endpoint endpoint, Sink.Mode mode) throws IOException {
    return outlet(plugins.connectors().lease(endpoint.scheme()), endpoint, mode, true);
  }

  @Override
  public Reach reach(Endpoint endpoint) throws IOException {
    Lease<Connector> lease = plugins.connectors().lease(endpoint.scheme());
    return new LeasedReach(open(lease, c -> c.reach(endpoint, options(c, endpoint))), lease);
  }

  private static Outlet outlet(
      Lease<Connector> lease, Endpoint endpoint, Sink.Mode mode, boolean finite)
      throws IOException {
    return open(
        lease,
        c ->
            new Outlet(
                c.sink(endpoint, options(c, endpoint), mode),
                endpoint,
                finite,
                c.isStorage(endpoint),
                lease::close));
  }

  private static Sink.Mode modeFor(PipelineSpec spec, boolean many) {
    return many || spec.yieldsMany() ? Sink.Mode.MANY : Sink.Mode.ONE;
  }

  @Override
  public Service service(String name, Map<String, ?> written, Path base) throws IOException {
    return start(name, declared -> written, base);
  }

  /** Starts a service, with keys that may depend on the options that its provider declares. */
  public LeasedService start(
      String name, Function<List<Option<?>>, Map<String, ?>> written, Path base)
      throws IOException {
    Lease<ServiceProvider> lease = plugins.services().lease(name);
    Opening<ServiceProvider, Service> start =
        provider -> {
          Options options =
              Options.parse(provider.options(), written.apply(provider.options()), base);
          provider.check(options);
          return provider.start(options);
        };
    return new LeasedService(open(lease, start), lease, plugins.changes().drain());
  }

  @Override
  public List<Transfer> transfers() {
    return transfers.list();
  }

  /** The latest streams that failed, oldest first. */
  public List<Status.Failure> failures() {
    return transfers.failures();
  }

  @Override
  public void close() {
    transfers.list().forEach(transfer -> transfer.cancel("the engine stopped"));
    transfers.flush();
    cores.close();
  }

  /** Also logs each warning about the steps, once, on the node where they were written. */
  private Planner.Plan plan(PipelineSpec spec, Optional<Split> joined) {
    if (spec.depth() == 0) {
      for (String warning : StepWarnings.about(spec, plugins)) {
        if (warnings.size() < MAX_WARNINGS && warnings.add(spec.name() + warning)) {
          boolean unnamed = spec.name().equals(PipelineSpec.of(List.of()).name());
          LOG.log(Level.WARNING, unnamed ? warning : "route " + spec.name() + ": " + warning);
        }
      }
    }
    return Planner.plan(spec, joined, plugins, cores, spooler);
  }

  private static Options options(Connector connector, Endpoint endpoint) {
    try {
      Options options =
          Options.parse(connector.options(), connector.keys(endpoint), endpoint.base());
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
