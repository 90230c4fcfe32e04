package dev.sluice.engine.internal;

import dev.sluice.api.gateway.Status;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.account.JobLog;
import dev.sluice.engine.internal.account.Rejects;
import dev.sluice.engine.internal.flow.Ledger;
import dev.sluice.engine.internal.flow.Part;
import dev.sluice.engine.internal.flow.Past;
import dev.sluice.engine.internal.naming.Outlet;
import dev.sluice.engine.internal.resume.Progress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The transfers under way in one engine, and the latest that failed. */
final class Transfers {
  private static final int FAILURES_KEPT = 50;

  private final AtomicLong lastId = new AtomicLong();
  private final Map<Long, Transfer> running = new ConcurrentSkipListMap<>();
  private final Deque<Status.Failure> failures = new ArrayDeque<>();
  private final Map<Path, JobLog> jobLogs = new ConcurrentHashMap<>();
  private final Counters counters;
  private final Spooler spooler;

  Transfers(Counters counters, Spooler spooler) {
    this.spooler = spooler;
    this.counters = counters;
  }

  /** Starts a transfer into the generation's sinks, or into {@code outlet} if that is given. */
  Transfer run(
      PipelineSpec spec,
      ByteStream input,
      Generations generations,
      Optional<Outlet> outlet,
      Optional<Progress> progress,
      Follower follower) {
    var listeners = new ArrayList<Ledger.Listener>();
    progress.ifPresent(listeners::add);
    spec.jobLog()
        .ifPresent(
            file ->
                listeners.add(jobLogs.computeIfAbsent(file, JobLog::new).listener(spec.splits())));
    listeners.add(follower);
    listeners.add(new Counting(follower));
    var transfer =
        new RunningTransfer(
            lastId.incrementAndGet(),
            spec,
            input.metadata(),
            progress.isPresent() ? progress.get() : Past.NONE,
            new Rejects(spec.rejects().map(kept -> spooler)),
            listeners);
    running.put(transfer.id(), transfer);
    transfer.start(input, generations, outlet);
    return transfer;
  }

  /** Writes what is left of the job logs. Blocks. */
  void flush() {
    jobLogs.values().forEach(JobLog::flush);
  }

  /** Oldest first. */
  List<Transfer> list() {
    return List.copyOf(running.values());
  }

  synchronized List<Status.Failure> failures() {
    return List.copyOf(failures);
  }

  private final class Counting implements Ledger.Listener {
    private final Follower follower;

    Counting(Follower follower) {
      this.follower = follower;
    }

    @Override
    public void attemptEnded(Part part, @Nullable Throwable failure) {
      if (failure != null) {
        counters.increment("attempts.failed");
      }
    }

    @Override
    public void streamEnded(Transfer transfer, @Nullable Throwable failure) {
      running.remove(transfer.id());
      counters.add("streams.bytes.in", transfer.bytesIn());
      counters.add("streams.bytes.out", transfer.bytesOut());
      counters.add("parts.missing", transfer.tally().failures());
      if (failure == null) {
        counters.increment("streams.completed");
      } else if (!follower.comesAgain(failure)) {
        counters.increment("streams.failed");
        remember(transfer, StreamException.describe(failure));
      }
    }
  }

  private synchronized void remember(Transfer transfer, String reason) {
    if (failures.size() == FAILURES_KEPT) {
      failures.remove();
    }
    failures.add(
        new Status.Failure(
            Instant.now(), transfer.id(), transfer.route(), transfer.metadata().name(), reason));
  }
}
