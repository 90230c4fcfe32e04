package dev.sluice.runtime.cli;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.StreamException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs each stream of a source through a pipeline, and tells the user how it goes. */
final class PipeJob implements AutoCloseable {
  private static final Duration CLEAN_UP = Duration.ofSeconds(10);

  private final Pipeline pipeline;
  private final Sink sink;
  private final boolean quiet;
  private final Tally tally = new Tally();
  private final ProgressLine progress;
  private final AtomicInteger failureCode = new AtomicInteger();
  private volatile boolean interrupted;

  PipeJob(Pipeline pipeline, Sink sink, boolean quiet) {
    this.pipeline = pipeline;
    this.sink = sink;
    this.quiet = quiet;
    this.progress =
        new ProgressLine(!quiet && Boolean.getBoolean("sluice.terminal"), tally::progress);
  }

  /** Returns the exit code. */
  int run(Source source, String route) {
    boolean many = source.yieldsMany();
    CompletableFuture<Void> exhausted = source.start(this::move);
    if (Shutdown.interrupts(exhausted)) {
      interrupted = true;
      source.close();
      tally.running().forEach(transfer -> transfer.cancel("interrupted"));
      exhausted
          .exceptionally(failure -> null)
          .completeOnTimeout(null, CLEAN_UP.toSeconds(), TimeUnit.SECONDS)
          .join();
      progress.say("interrupted; unfinished output was discarded");
      return Exit.FAILED;
    }
    progress.close();
    Async.await(exhausted);
    if (!quiet && (many || failureCode.get() == 0)) {
      progress.say(route + ": " + tally.summary());
    }
    return failureCode.get() != 0
        ? failureCode.get()
        : tally.hasMissingParts() ? Exit.PARTS_MISSING : Exit.DONE;
  }

  private CompletableFuture<Void> move(ByteStream stream) {
    Transfer transfer = pipeline.run(stream, sink);
    tally.begin(transfer);
    if (interrupted) {
      transfer.cancel("interrupted");
    }
    String name = stream.metadata().name();
    return transfer
        .done()
        .whenComplete(
            (unused, failure) -> {
              tally.end(transfer, failure == null);
              if (failure == null) {
                transfer
                    .missing()
                    .forEach(part -> progress.say("missing from " + name + ": " + part));
              } else if (!interrupted) {
                failureCode.accumulateAndGet(Exit.codeOf(failure), Math::max);
                String reason = StreamException.describe(failure);
                progress.say(reason.startsWith(name + ":") ? reason : name + ": " + reason);
              }
            });
  }

  @Override
  public void close() {
    progress.close();
  }
}
