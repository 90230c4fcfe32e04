package dev.sluice.protocol.pipestream.internal.server;

import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.kit.Slots;
import dev.sluice.protocol.pipestream.internal.transfer.Job;
import dev.sluice.protocol.pipestream.internal.transfer.OwnerPass;
import dev.sluice.protocol.pipestream.internal.transfer.StepVersions;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.Policy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** What a node that runs steps for its callers adds to their jobs, and how many it runs at once. */
public final class Worker {
  static final Slots UNLIMITED = new Slots(() -> Integer.MAX_VALUE);
  private static final int MAX_STREAMS = 64;

  private final Engine engine;
  private final Map<String, String> defined;
  private final StepVersions versions;
  private final List<String> workers;
  private final Path base;
  private final OwnerPass pass;
  private final Reaches reaches;
  private final int lanes;
  private final Slots partLimit;
  private final Slots streamLimit = new Slots(() -> MAX_STREAMS);

  /**
   * A worker.
   *
   * @param commands shell commands by the names under which callers may run them, each perhaps with
   *     a version after an at sign
   * @param workers its own, to which it scatters further
   */
  public Worker(
      Engine engine,
      Map<String, String> commands,
      List<String> workers,
      Path base,
      OwnerPass pass,
      Reaches reaches) {
    this.reaches = reaches;
    this.pass = pass;
    this.engine = engine;
    var byName = new HashMap<String, String>();
    var stated = new HashMap<String, String>();
    commands.forEach(
        (written, command) -> {
          String[] halves = written.split("@", 2);
          byName.put(halves[0], command);
          if (halves.length == 2) {
            stated.put(halves[0].toLowerCase(Locale.ROOT), halves[1]);
          }
        });
    this.defined = PipelineSpec.of(List.of()).withOwnSteps(byName).ownSteps();
    this.versions = new StepVersions(defined, stated, base);
    this.workers = workers;
    this.base = base;
    this.lanes = Runtime.getRuntime().availableProcessors() * (1 + workers.size());
    this.partLimit = new Slots(this::lanes);
  }

  /** The same task, which also reports the versions of the named steps in its job. */
  UnaryOperator<Task> signing(Envelope job) {
    List<String> names = versions.namesIn(Job.read(job).steps());
    return names.isEmpty()
        ? UnaryOperator.identity()
        : task ->
            new Task() {
              @Override
              public CompletableFuture<Outcome> run(
                  ByteStream input, CompletableFuture<Throwable> stop) {
                return task.run(input, stop)
                    .thenCompose(done -> Async.blocking(() -> done.saying(versions.of(names))));
              }

              @Override
              public boolean isRepeatable() {
                return task.isRepeatable();
              }
            };
  }

  Reaches reaches() {
    return reaches;
  }

  int lanes() {
    return lanes;
  }

  /** An owner who has set the number of jobs keeps to it alone. */
  Slots partLimit(Envelope job) {
    return pass.read(job).filter(own -> own.jobs().isPresent()).isPresent() ? UNLIMITED : partLimit;
  }

  /** Streams of no known length may idle for long, so they do not take the lanes of parts. */
  Slots streamLimit() {
    return streamLimit;
  }

  OwnerPass pass() {
    return pass;
  }

  /** The engine keeps the time, so that a step can time single records. The caller closes it. */
  CompletableFuture<Pipeline> pipeline(Envelope envelope, Duration timeout) {
    return Async.blocking(
        () -> {
          PipelineSpec job =
              pass.read(envelope)
                  .orElseGet(
                      () ->
                          Job.read(envelope)
                              .withWorkers(workers)
                              .withBase(base)
                              .forRemoteCaller(defined));
          return engine.pipeline(
              timeout.compareTo(Policy.FOREVER) < 0 ? job.withTimeout(timeout) : job);
        });
  }
}
