package dev.sluice.api.route;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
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
  private @Nullable Map<String, String> remoteSteps;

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

  /** Each is {@code HOST:PORT} or {@code local}. */
  public List<String> workers() {
    return workers;
  }

  public CompletionPolicy policy() {
    return policy;
  }

  /** How often a failed part is tried again. */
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
    copy.remoteSteps = remoteSteps;
    change.accept(copy);
    return copy;
  }
}
