package dev.sluice.engine.internal.flow;

import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.MissingPluginException;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Operation;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import dev.sluice.engine.internal.plugin.Lease;
import dev.sluice.engine.internal.plugin.Plugins;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Reads steps as brackets, binds each to a plug-in, and links them into one {@link Stage}. */
public final class Planner {
  /** How deeply splits may nest, also across workers. */
  static final int MAX_DEPTH = 7;

  private final PipelineSpec spec;
  private final Plugins plugins;
  private final Cores cores;
  private final Spooler spooler;
  private final List<Lease<?>> leases = new ArrayList<>();
  private final Optional<Slots> slots;

  /** The linked steps, and the leases that their owner closes. */
  public record Plan(Stage stage, PipelineSpec spec, List<Lease<?>> leases) {}

  private Planner(PipelineSpec spec, Plugins plugins, Cores cores, Spooler spooler) {
    this.spec = spec;
    this.plugins = plugins;
    this.cores = cores;
    this.spooler = spooler;
    this.slots = spec.jobs().stream().mapToObj(jobs -> new Slots(jobs, cores)).findAny();
  }

  /**
   * Plans the steps. The streams of {@code joined}, if it is given, are the parts of the first
   * join.
   */
  public static Plan plan(
      PipelineSpec spec, Optional<Source> joined, Plugins plugins, Cores cores, Spooler spooler) {
    var planner = new Planner(spec, plugins, cores, spooler);
    try {
      return new Plan(
          planner.plan(spec.steps().stream().map(StepCall::new).toList(), joined),
          spec,
          planner.leases);
    } catch (RuntimeException | Error e) {
      planner.leases.forEach(Lease::close);
      throw e;
    }
  }

  private Stage plan(List<StepCall> calls, Optional<Source> joined) {
    checkBrackets(calls, joined.isPresent() ? 1 : 0);
    boolean hasWorkers = !spec.workers().isEmpty();
    if (spec.deferral() && (!hasWorkers || spec.retries() > 0)) {
      throw new ConfigurationException(
          "defer needs workers to keep the claims, and excludes retries");
    }
    if (joined.isPresent()) {
      return fork(nothing -> new SourceParts(joined.get()), calls, hasWorkers);
    }
    if (calls.stream().anyMatch(StepCall::opens)) {
      return link(calls, hasWorkers);
    }
    Stage whole = hasWorkers && mayLeave(calls) ? new RemoteStage(pool(calls)) : link(calls, false);
    return slots
        .<Stage>map(
            limit ->
                (input, output, execution) ->
                    limit.run(execution, () -> whole.run(input, output, execution)))
        .orElse(whole);
  }

  private void checkBrackets(List<StepCall> calls, int openAtFirst) {
    int open = openAtFirst;
    for (StepCall call : calls) {
      open += call.opens() ? 1 : call.closes() ? -1 : 0;
      if (open < 0) {
        throw new ConfigurationException("\"" + call.name() + "\" has no split before it");
      }
      requireDepth(open);
    }
  }

  private void requireDepth(int below) {
    if (spec.depth() + below > MAX_DEPTH) {
      throw new ConfigurationException(
          "splits and workers nest more than %d deep".formatted(MAX_DEPTH));
    }
  }

  private Stage link(List<StepCall> calls, boolean firstSplitScatters) {
    if (calls.isEmpty()) {
      return Stage.END;
    }
    StepCall first = calls.get(0);
    if (!first.opens()) {
      Transform transform = bind(first, Transform.class);
      Stage next = link(calls.subList(1, calls.size()), firstSplitScatters);
      return (input, output, execution) -> next.run(transform.apply(input), output, execution);
    }
    return fork(bind(first, Split.class), calls.subList(1, calls.size()), firstSplitScatters);
  }

  /** Links a split to the calls after it. */
  private Stage fork(Split split, List<StepCall> calls, boolean scatters) {
    int end = matchingJoin(calls);
    List<StepCall> body = calls.subList(0, end);
    var fork =
        new Fork(
            split,
            lanes(body, scatters && mayLeave(body)),
            spec.policy(),
            spec.retries(),
            cores,
            spooler);
    return end == calls.size()
        ? fork.open()
        : fork.joined(
            bind(calls.get(end), Join.class),
            link(calls.subList(end + 1, calls.size()), false),
            end + 1 == calls.size() && calls.get(end).name().equals("join"));
  }

  private Function<Metadata, Lanes> lanes(List<StepCall> body, boolean remote) {
    Function<Metadata, Lanes> lanes;
    if (remote) {
      Workers.Pool pool = pool(body);
      lanes = whole -> new RemoteLanes(pool.scatter(whole), cores);
    } else {
      var local = new LocalLanes(link(body, false), spec.timeout(), cores);
      lanes = whole -> local;
    }
    boolean innermost = remote || body.stream().noneMatch(StepCall::opens);
    return slots.isEmpty()
        ? lanes
        : lanes.andThen(
            all ->
                new LimitedLanes(
                    all, spec.jobs().orElseThrow(), slots.filter(unused -> innermost)));
  }

  /** The index of the join that closes a split before these calls, or their number if none does. */
  private static int matchingJoin(List<StepCall> calls) {
    int open = 1;
    for (int i = 0; i < calls.size(); i++) {
      open += calls.get(i).opens() ? 1 : calls.get(i).closes() ? -1 : 0;
      if (open == 0) {
        return i;
      }
    }
    return calls.size();
  }

  /** A step that this node's owner defined means nothing to the workers behind it. */
  private boolean mayLeave(List<StepCall> calls) {
    Map<String, String> defined = spec.remoteSteps().orElse(Map.of());
    return calls.stream().noneMatch(call -> defined.containsKey(call.name()));
  }

  private Workers.Pool pool(List<StepCall> calls) {
    requireDepth(1);
    PipelineSpec job =
        PipelineSpec.of(calls.stream().map(StepCall::text).toList())
            .withName(spec.name())
            .withWorkers(spec.workers())
            .withPolicy(spec.policy())
            .withRetries(spec.retries())
            .withDeferral(spec.deferral())
            .withBase(spec.base())
            .withDepth(spec.depth() + 1);
    job = spec.jobs().isPresent() ? job.withJobs(spec.jobs().getAsInt()) : job;
    job = spec.remoteSteps().isPresent() ? job.forRemoteCaller(Map.of()) : job;
    return hold(plugins.workers().lease(Plugins.WORKERS))
        .pool(spec.timeout().map(job::withTimeout).orElse(job));
  }

  private <T extends Operation> T bind(StepCall written, Class<T> kind) {
    Map<String, String> defined = spec.remoteSteps().orElse(Map.of());
    String definition = defined.get(written.name());
    if (definition == null && !plugins.steps().has(written.name())) {
      var known = new ArrayList<>(plugins.steps().names());
      known.addAll(defined.keySet());
      throw new MissingPluginException("step", written.name(), known);
    }
    StepCall call = definition == null ? written : new StepCall(definition);
    Step step = hold(plugins.steps().lease(call.name()));
    try {
      if (definition != null && !written.text().strip().equalsIgnoreCase(written.name())) {
        throw new ConfigurationException("it takes no argument or options");
      }
      if (definition == null && spec.remoteSteps().isPresent() && !step.isRemoteSafe()) {
        throw new ConfigurationException(
            "a worker does not run it for callers; start one with --step NAME=COMMAND and use NAME");
      }
      Operation operation = step.configure(call.options(step, spec.base()));
      if (!kind.isInstance(operation)) {
        throw new ConfigurationException("a step of this name must be a " + kind.getSimpleName());
      }
      return kind.cast(operation);
    } catch (ConfigurationException e) {
      throw new ConfigurationException("step \"" + written.name() + "\": " + e.getMessage());
    }
  }

  private <P> P hold(Lease<P> lease) {
    leases.add(lease);
    return lease.plugin();
  }
}
