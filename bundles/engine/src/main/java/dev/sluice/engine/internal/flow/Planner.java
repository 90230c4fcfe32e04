package dev.sluice.engine.internal.flow;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.MissingPluginException;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.Launcher;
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
import dev.sluice.kit.Slots;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads steps as brackets, binds each to a plug-in, and links them into one {@link WholeStream}.
 */
public final class Planner {
  /** How deeply splits may nest, also across workers. */
  static final int MAX_DEPTH = 7;

  private final PipelineSpec spec;
  private final Plugins plugins;
  private final Cores cores;
  private final Spooler spooler;
  private final List<Lease<?>> leases = new ArrayList<>();
  private final List<Runnable> closers = new ArrayList<>();
  private final List<String> places = new ArrayList<>();
  private final Pace pace;
  private final Optional<Streak> streak;
  private boolean forked;
  private int depth;
  private int gathers;

  /** Whether a step outside all splits may run a command, or call a server. */
  private boolean hasOuterCommand;

  /** The job's workers, once some steps have been left to them. */
  private Workers.@Nullable Pool pool;

  /**
   * The linked steps, and the leases that their owner closes.
   *
   * @param places where each step runs, in words
   */
  public record Plan(WholeStream steps, List<Lease<?>> leases, List<String> places) {
    /** For a plan that was only checked. */
    public void discard() {
      steps.close();
      leases.forEach(Lease::close);
    }
  }

  private Planner(PipelineSpec spec, Plugins plugins, Cores cores, Spooler spooler) {
    this.spec = spec;
    this.plugins = plugins;
    this.cores = cores;
    this.spooler = spooler;
    this.pace = new Pace(spec.rate());
    this.streak = spec.rejects().filter(kept -> spec.depth() == 0).map(kept -> new Streak());
  }

  /** Plans the steps. If {@code joined} is given, it yields the parts of the first join. */
  public static Plan plan(
      PipelineSpec spec, Optional<Split> joined, Plugins plugins, Cores cores, Spooler spooler) {
    var planner = new Planner(spec, plugins, cores, spooler);
    try {
      return new Plan(
          planner.plan(spec.steps().stream().map(StepCall::new).toList(), joined),
          planner.leases,
          planner.places);
    } catch (RuntimeException | Error e) {
      planner.closers.forEach(Runnable::run);
      planner.leases.forEach(Lease::close);
      throw e;
    }
  }

  private WholeStream plan(List<StepCall> calls, Optional<Split> joined) {
    checkBrackets(calls, joined.isPresent() ? 1 : 0);
    if (spec.deferral() && (spec.workers().isEmpty() || spec.retries() > 0)) {
      throw new ConfigurationException(
          "defer needs workers to keep the claims, and excludes retries");
    }
    if (!spec.sent().isEmpty() && spec.workers().stream().noneMatch(Launcher::starts)) {
      throw new ConfigurationException(
          "send needs a worker that the job starts, such as ssh:HOST", "send");
    }
    boolean split = spec.splits();
    Stage steps;
    if (joined.isPresent()) {
      steps = fork(joined.get(), calls, true);
    } else {
      steps = !split && mayLeave(calls) ? RemoteLanes.whole(pool(calls), cores) : link(calls);
    }
    // The parts of a split have the attempts, and a worker's stream is a part of its caller's.
    boolean repeatable = !split && spec.depth() == 0;
    boolean takesLane = split ? hasOuterCommand : !calls.isEmpty() || spec.jobs().isPresent();
    var attempts =
        new Attempts(
            takesLane ? lanes(pool) : new Slots(() -> Integer.MAX_VALUE),
            split ? new Pace(Optional.empty()) : pace,
            repeatable,
            repeatable ? spec.retries() : 0,
            spec.timeout().filter(time -> split ? spec.depth() > 0 : pool == null),
            streak.filter(any -> !split));
    return new WholeStream(spec, steps, closers, attempts, cores, spooler);
  }

  /** As many as the user has asked for, or else one for each core that does the work. */
  private Slots lanes(Workers.@Nullable Pool workers) {
    int here = spec.jobs().orElse(Math.max(cores.count(), gathers));
    return new Slots(
        workers == null || spec.jobs().isPresent() ? () -> here : workers::parallelism);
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

  private Stage link(List<StepCall> calls) {
    if (calls.isEmpty()) {
      return Stage.END;
    }
    StepCall first = calls.get(0);
    List<StepCall> rest = calls.subList(1, calls.size());
    if (first.opens()) {
      return fork(bind(first, Split.class), rest, false);
    }
    Transform transform = bind(first, Transform.class);
    closers.add(transform::close);
    // Outside its splits, a job's steps have no attempt that could be timed or made again.
    boolean inPart = depth + spec.depth() > 0 || !spec.splits();
    var rules =
        new StepAttempt.Rules(
            spec.jobs().orElse(cores.count()),
            spec.timeout().filter(time -> inPart),
            inPart ? spec.retries() : 0,
            spec.policy().mode() == CompletionPolicy.Mode.LENIENT
                || spec.policy().mode() == CompletionPolicy.Mode.BEST_EFFORT);
    return Stage.of(transform, rules, link(rest));
  }

  /** Links a split to the calls after it. Each split has lanes of its own, lest they deadlock. */
  private Stage fork(Split split, List<StepCall> calls, boolean joinsSource) {
    boolean first = !forked;
    forked = true;
    int end = matchingJoin(calls);
    List<StepCall> body = calls.subList(0, end);
    Workers.Pool workers = first && mayLeave(body) ? pool(body) : null;
    Function<Metadata, Lanes> where;
    if (workers == null) {
      depth++;
      var local = new LocalLanes(link(body), cores);
      depth--;
      where = whole -> local;
    } else {
      where = whole -> new RemoteLanes(workers.scatter(whole), cores);
    }
    boolean innermost = body.stream().noneMatch(StepCall::opens);
    if (workers != null && !innermost && spec.rate().isPresent()) {
      throw new ConfigurationException(
          "a rate cannot hold for the parts of a split that runs on a worker; keep one split, or no workers");
    }
    var attempts =
        new Attempts(
            lanes(workers),
            innermost ? pace : new Pace(Optional.empty()),
            true,
            spec.retries(),
            spec.timeout().filter(time -> workers == null),
            streak.filter(any -> innermost || workers != null));
    var fork = new Fork(split, first, joinsSource, where, attempts, spec.policy(), cores, spooler);
    return end == calls.size()
        ? fork.open()
        : fork.joined(bind(calls.get(end), Join.class), link(calls.subList(end + 1, calls.size())));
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
    return !spec.workers().isEmpty()
        && calls.stream().noneMatch(call -> defined.containsKey(call.name()));
  }

  private Workers.Pool pool(List<StepCall> calls) {
    requireDepth(1);
    PipelineSpec job =
        PipelineSpec.of(calls.stream().map(StepCall::text).toList())
            .withName(spec.name())
            .withWorkers(spec.workers())
            .withSent(spec.sent())
            .withOwnSteps(spec.ownSteps())
            .withPolicy(spec.policy())
            .withRetries(spec.retries())
            .withDeferral(spec.deferral())
            .withBase(spec.base())
            .withDepth(spec.depth() + 1);
    job = spec.jobs().isPresent() ? job.withJobs(spec.jobs().getAsInt()) : job;
    job = spec.rejects().map(job::withRejects).orElse(job);
    calls.forEach(call -> places.add("on " + String.join(", ", spec.workers())));
    job = spec.remoteSteps().isPresent() ? job.forRemoteCaller(Map.of()) : job;
    pool =
        hold(plugins.workers().lease(Plugins.WORKERS))
            .pool(spec.timeout().map(job::withTimeout).orElse(job));
    closers.add(pool::close);
    return pool;
  }

  private <T extends Operation> T bind(StepCall written, Class<T> kind) {
    Map<String, String> defined = spec.remoteSteps().orElse(spec.ownSteps());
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
      Options options = call.options(step, spec.base());
      if (definition == null && spec.remoteSteps().isPresent() && !step.isRemoteSafe(options)) {
        throw new ConfigurationException(
            "a worker does not run it for callers; start one with --step NAME=COMMAND and use NAME");
      }
      Operation operation = step.configure(options);
      gathers = Math.max(gathers, step.gathers(options));
      if (!kind.isInstance(operation)) {
        throw new ConfigurationException("a step of this name must be a " + kind.getSimpleName());
      }
      hasOuterCommand |= depth == 0 && kind == Transform.class && !step.isRemoteSafe(options);
      places.add(
          depth == 0
              ? "here"
              : "here, on " + spec.jobs().orElse(cores.count()) + " parts at a time");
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
