package dev.sluice.runtime.cli;

import dev.sluice.api.endpoint.ReaderGoneException;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.BrokenStepException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.StreamException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Follows the transfers of one command, and tells the user how they go. */
final class PipeJob implements AutoCloseable {
  private static final Duration CLEAN_UP = Duration.ofSeconds(10);

  private static final int MAX_SHOWN = 50;

  private final String route;
  private final boolean quiet;
  private final boolean resumable;
  private final JobSummary summary = new JobSummary();
  private final Omissions omissions = new Omissions();
  private final ProgressLine progress;
  private final AtomicInteger failureCode = new AtomicInteger();
  private final CompletableFuture<Void> readerGone = new CompletableFuture<>();
  private final CompletableFuture<Void> broken = new CompletableFuture<>();
  private final AtomicLong shown = new AtomicLong();
  private PipelineSpec spec = PipelineSpec.of(List.of());
  private volatile boolean stopped;

  /** {@code route} names the source and the sink, for the summary. */
  PipeJob(String route, boolean quiet, boolean resumable) {
    this.resumable = resumable;
    this.route = route;
    this.quiet = quiet;
    this.progress =
        new ProgressLine(!quiet && Boolean.getBoolean("sluice.terminal"), summary::progress);
  }

  /** Tells it the steps, of which the summary then says more. */
  PipeJob of(PipelineSpec steps) {
    spec = steps;
    return this;
  }

  /** Starts a transfer for each stream of a source, and returns the exit code. */
  int run(Source source, Function<ByteStream, Transfer> starter) {
    summary.expect(source, false);
    CompletableFuture<Void> exhausted =
        source
            .start(stream -> track(starter.apply(stream)))
            .thenRun(() -> source.omissions().forEach(omissions::add));
    return await(exhausted, source::close, source.yieldsMany());
  }

  /**
   * Returns the exit code of a job that is one transfer, whose parts are the streams of a source.
   */
  int follow(Source source, Transfer only) {
    summary.expect(source, true);
    return await(track(only).exceptionally(reported -> null), () -> {}, false);
  }

  @Override
  public void close() {
    progress.close();
  }

  private int await(CompletableFuture<Void> work, Runnable takeNoMore, boolean many) {
    boolean interrupted = Shutdown.interrupts(CompletableFuture.anyOf(work, readerGone, broken));
    if (interrupted || readerGone.isDone() || (many && broken.isDone())) {
      stopped = true;
      takeNoMore.run();
      summary.running().forEach(transfer -> transfer.cancel("interrupted"));
      work.exceptionally(failure -> null)
          .completeOnTimeout(null, CLEAN_UP.toSeconds(), TimeUnit.SECONDS)
          .join();
      if (interrupted || broken.isDone()) {
        progress.say(
            (interrupted ? "interrupted; " : "the job has ended; ") + summary.aftermath(resumable));
        return Exit.FAILED;
      }
      return Exit.READER_GONE;
    }
    progress.close();
    Async.await(work);
    Omission.summaries(
            omissions.list().stream().filter(one -> !quiet || !one.name().isEmpty()).toList())
        .forEach(progress::say);
    if (summary.failures() > 0) {
      spec.rejects().ifPresent(place -> progress.say("the rejects are in " + place));
    }
    if (!quiet && (many || failureCode.get() == 0)) {
      progress.say(
          route
              + ": "
              + summary.describe(omissions.list().stream().mapToLong(Omission::count).sum()));
      summary.workers().ifPresent(progress::say);
      summary.idleLanes(spec).ifPresent(progress::say);
    }
    return failureCode.get() != 0
        ? failureCode.get()
        : summary.failures() > 0 ? Exit.PARTS_MISSING : Exit.DONE;
  }

  private CompletableFuture<Void> track(Transfer transfer) {
    summary.begin(transfer);
    if (stopped) {
      transfer.cancel("interrupted");
    }
    return transfer
        .done()
        .whenComplete(
            (unused, failure) -> {
              summary.end(transfer, failure == null);
              report(transfer, failure);
            });
  }

  private void report(Transfer transfer, @Nullable Throwable failure) {
    String name = transfer.metadata().name();
    if (failure == null) {
      for (String part : transfer.missing()) {
        // Without rejects, this list is all that tells what is missing.
        if (spec.rejects().isEmpty() || shown.incrementAndGet() <= MAX_SHOWN) {
          progress.say("missing from " + name + ": " + part);
        }
      }
      transfer.omissions().forEach(omissions::add);
    } else if (StreamException.find(failure, ReaderGoneException.class).isPresent()) {
      readerGone.complete(null);
    } else if (!stopped) {
      failureCode.accumulateAndGet(Exit.codeOf(failure), Math::max);
      String reason = StreamException.describe(failure);
      progress.say(reason.startsWith(name + ":") ? reason : name + ": " + reason);
      if (StreamException.find(failure, BrokenStepException.class).isPresent()) {
        stopped = true;
        broken.complete(null);
      }
    }
  }
}
