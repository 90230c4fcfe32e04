package dev.sluice.protocol.pipestream.internal.transfer;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Policy;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** Steps for a worker to run, as they travel in an entity's metadata and policy. */
public final class Job {
  private static final String STEPS = "sluice-steps";
  private static final String STEP = "sluice-step-";
  private static final String POLICY = "sluice-policy";
  private static final String RETRIES = "sluice-retries";
  private static final String DEPTH = "sluice-depth";
  private static final String REJECTS = "sluice-rejects";
  public static final int MAX_STEPS = 64;
  private static final int MAX_RETRIES = 100;

  private Job() {}

  public static boolean isIn(Envelope envelope) {
    return envelope.metadata().containsKey(STEPS);
  }

  public static Envelope write(PipelineSpec job, Envelope envelope) {
    return write(job, Map.of(), envelope);
  }

  /** The same, with the steps that are {@code defined} written out. */
  public static Envelope write(PipelineSpec job, Map<String, String> defined, Envelope envelope) {
    Envelope written =
        envelope
            .with(STEPS, job.steps().size())
            .with(POLICY, job.policy())
            .with(RETRIES, job.retries())
            .with(DEPTH, job.depth());
    for (int i = 0; i < job.steps().size(); i++) {
      String step = job.steps().get(i);
      written =
          written.with(STEP + i, defined.getOrDefault(step.strip().toLowerCase(Locale.ROOT), step));
    }
    return job.rejects().isPresent() ? written.with(REJECTS, 1) : written;
  }

  /**
   * All of an envelope that makes a job what it is. Jobs that agree in it can share their steps.
   */
  public static Map<String, String> identity(Envelope envelope) {
    return envelope.metadata().entrySet().stream()
        .filter(
            entry ->
                entry.getKey().startsWith(STEP)
                    || Set.of(POLICY, RETRIES, DEPTH, REJECTS).contains(entry.getKey())
                    || OwnerPass.KEYS.contains(entry.getKey()))
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /** The caller retries by itself, since it may do so on another worker. */
  public static Policy policy(PipelineSpec job) {
    boolean strict = job.policy().mode() == CompletionPolicy.Mode.STRICT;
    Policy.Action action =
        job.deferral() ? Policy.Action.DEFER : strict ? Policy.Action.FAIL : Policy.Action.SKIP;
    return new Policy(
        job.policy(), 0, Duration.ZERO, job.timeout().orElse(Policy.FOREVER), action, action);
  }

  public static PipelineSpec read(Envelope envelope) {
    long count = envelope.number(STEPS).orElse(0);
    if (count > MAX_STEPS) {
      throw new ConfigurationException("a worker runs " + MAX_STEPS + " steps at most");
    }
    try {
      PipelineSpec job =
          PipelineSpec.of(
                  LongStream.range(0, count)
                      .mapToObj(i -> envelope.get(STEP + i).orElse(""))
                      .toList())
              .withName("worker")
              .withPolicy(CompletionPolicy.parse(envelope.get(POLICY).orElse("strict")))
              .withRetries((int) Math.min(envelope.number(RETRIES).orElse(0), MAX_RETRIES))
              .withDepth((int) Math.min(envelope.number(DEPTH).orElse(0), Byte.MAX_VALUE));
      return envelope.get(REJECTS).isPresent() ? job.withRejects("caller") : job;
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException("the job's policy is wrong: " + e.getMessage());
    }
  }
}
