package dev.sluice.api.route;

import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The steps of a route as they were written, and how to run them. Immutable. */
public final class PipelineSpec {
  private final List<String> steps;
  private String name = "pipe";
  private List<String> workers = List.of();
  private CompletionPolicy policy = CompletionPolicy.STRICT;
  private int retries;
  private @Nullable Duration timeout;
  private boolean deferral;
  private Path base = Path.of("");
  private int depth;
  private int jobs;
  private boolean namesByOrigin;
  private @Nullable Map<String, String> remoteSteps;
  private List<Path> sent = List.of();
  private Map<String, String> ownSteps = Map.of();
  private @Nullable Rate rate;
  private @Nullable String rejects;
  private @Nullable Path jobLog;

  private PipelineSpec(List<String> steps) {
    this.steps = List.copyOf(steps);
  }

  /** Steps that run in this process, strictly and without retries. */
  public static PipelineSpec of(List<String> steps) {
    return new PipelineSpec(steps);
  }

  public List<String> steps() {
    return steps;
  }

  /** The route's name, for status and logs. */
  public String name() {
    return name;
  }

  /**
   * Each is {@code HOST:PORT}, {@code local}, {@code dns:NAME:PORT}, a file after an at sign, or
   * one that a {@link Launcher} starts.
   */
  public List<String> workers() {
    return workers;
  }

  public CompletionPolicy policy() {
    return policy;
  }

  /** How often a failed part is tried again. A stream that is not split is one part. */
  public int retries() {
    return retries;
  }

  /** How long one attempt at a part may take. */
  public Optional<Duration> timeout() {
    return Optional.ofNullable(timeout);
  }

  /** Whether a worker keeps a part that fails as a claim. */
  public boolean deferral() {
    return deferral;
  }

  /** How many parts may be under way at once, over all streams. By default the cores decide. */
  public OptionalInt jobs() {
    return jobs == 0 ? OptionalInt.empty() : OptionalInt.of(jobs);
  }

  /**
   * Whether a sink that keeps by name gets the origin in each name, and not only in one that
   * clashes.
   */
  public boolean namesByOrigin() {
    return namesByOrigin;
  }

  /** The files and folders for the workers that the job starts. */
  public List<Path> sent() {
    return sent;
  }

  /**
   * What a standing worker's named steps are in this process, and on workers that the job starts.
   */
  public Map<String, String> ownSteps() {
    return ownSteps;
  }

  /** How often attempts may start, over all streams and with retries. */
  public Optional<Rate> rate() {
    return Optional.ofNullable(rate);
  }

  /**
   * Where the input that fails goes: a file, which is added to, or any sink for many streams. A
   * worker sends it to its caller instead.
   */
  public Optional<String> rejects() {
    return Optional.ofNullable(rejects);
  }

  /** The file to which a line is added for each attempt. */
  public Optional<Path> jobLog() {
    return Optional.ofNullable(jobLog);
  }

  /** Whether some steps run on parts, and not on whole streams. */
  public boolean splits() {
    return IntStream.rangeClosed(1, steps.size()).anyMatch(count -> depthAfter(count) != 0);
  }

  /** Whether a join has no split before it, so that the streams of the source must be its parts. */
  public boolean joinsSource() {
    return IntStream.rangeClosed(1, steps.size()).anyMatch(count -> depthAfter(count) < 0);
  }

  /** Whether a split has no join, so that one stream in may be many out. */
  public boolean yieldsMany() {
    return depthAfter(steps.size()) + (joinsSource() ? 1 : 0) > 0;
  }

  /** The folder that relative paths start from. */
  public Path base() {
    return base;
  }

  /** How many splits and workers lie above these steps. */
  public int depth() {
    return depth;
  }

  /** Present if a remote caller chose the steps: the extra steps that it may name. */
  public Optional<Map<String, String>> remoteSteps() {
    return Optional.ofNullable(remoteSteps);
  }

  public PipelineSpec withName(String name) {
    return with(copy -> copy.name = name);
  }

  public PipelineSpec withWorkers(List<String> workers) {
    return with(copy -> copy.workers = List.copyOf(workers));
  }

  public PipelineSpec withPolicy(CompletionPolicy policy) {
    return with(copy -> copy.policy = policy);
  }

  public PipelineSpec withRetries(int retries) {
    return with(copy -> copy.retries = retries);
  }

  public PipelineSpec withTimeout(Duration timeout) {
    return with(copy -> copy.timeout = timeout);
  }

  public PipelineSpec withDeferral(boolean deferral) {
    return with(copy -> copy.deferral = deferral);
  }

  public PipelineSpec withJobs(int jobs) {
    if (jobs < 1) {
      throw new IllegalArgumentException("jobs must be 1 or more");
    }
    return with(copy -> copy.jobs = jobs);
  }

  public PipelineSpec withNamesByOrigin(boolean namesByOrigin) {
    return with(copy -> copy.namesByOrigin = namesByOrigin);
  }

  public PipelineSpec withSent(List<Path> sent) {
    return with(copy -> copy.sent = List.copyOf(sent));
  }

  /** Each is a shell command, which runs as under {@code exec} unless it names its step. */
  public PipelineSpec withOwnSteps(Map<String, String> commands) {
    var steps = new HashMap<String, String>();
    commands.forEach(
        (name, command) ->
            steps.put(
                name.toLowerCase(Locale.ROOT),
                command.matches("(?is)\\s*(exec|each|files):.*") ? command : "exec:" + command));
    return with(copy -> copy.ownSteps = Map.copyOf(steps));
  }

  public PipelineSpec withRate(Rate rate) {
    return with(copy -> copy.rate = rate);
  }

  /** The job goes on past what fails only if the policy is not strict. */
  public PipelineSpec withRejects(String sink) {
    return with(copy -> copy.rejects = sink);
  }

  public PipelineSpec withJobLog(Path file) {
    return with(copy -> copy.jobLog = file);
  }

  public PipelineSpec withBase(Path base) {
    return with(copy -> copy.base = base);
  }

  public PipelineSpec withDepth(int depth) {
    return with(copy -> copy.depth = depth);
  }

  /**
   * Marks the steps as a remote caller's choice. Only remote-safe steps run, and the names in
   * {@code defined}, each standing for a step that this node's owner wrote.
   */
  public PipelineSpec forRemoteCaller(Map<String, String> defined) {
    return with(copy -> copy.remoteSteps = Map.copyOf(defined));
  }

  /** Read from the names, so that it is known where the steps are not installed. */
  private int depthAfter(int count) {
    return steps.stream()
        .limit(count)
        .map(step -> step.split("[:,]", 2)[0].strip().toLowerCase(Locale.ROOT))
        .mapToInt(family -> family.equals("split") ? 1 : family.equals("join") ? -1 : 0)
        .sum();
  }

  private PipelineSpec with(Consumer<PipelineSpec> change) {
    var copy = new PipelineSpec(steps);
    copy.name = name;
    copy.workers = workers;
    copy.policy = policy;
    copy.retries = retries;
    copy.timeout = timeout;
    copy.deferral = deferral;
    copy.base = base;
    copy.depth = depth;
    copy.jobs = jobs;
    copy.namesByOrigin = namesByOrigin;
    copy.remoteSteps = remoteSteps;
    copy.sent = sent;
    copy.ownSteps = ownSteps;
    copy.rate = rate;
    copy.rejects = rejects;
    copy.jobLog = jobLog;
    change.accept(copy);
    return copy;
  }
}
