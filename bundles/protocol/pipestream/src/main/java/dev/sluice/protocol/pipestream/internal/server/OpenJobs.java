package dev.sluice.protocol.pipestream.internal.server;

import dev.sluice.api.route.Pipeline;
import dev.sluice.api.stream.Async;
import dev.sluice.protocol.pipestream.internal.transfer.Job;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * The steps that one caller runs on a worker. They stay open from one of its streams to the next,
 * so a step keeps its processes for a whole job. Any thread may call.
 */
final class OpenJobs {
  /** A gateway stays connected after its route has changed or gone. */
  private static final Duration IDLE = Duration.ofMinutes(10);

  private static final int MAX_KEPT = 32;

  private record Key(Map<String, String> job, Duration timeout) {}

  private static final class Open {
    private final CompletableFuture<Pipeline> steps;
    private int users;
    private CompletableFuture<Void> expiry = new CompletableFuture<>();

    Open(CompletableFuture<Pipeline> steps) {
      this.steps = steps;
    }
  }

  private final Map<Key, Open> open = new HashMap<>();
  private boolean closed;

  /** The steps of a job, which stay open at least {@code until} something completes. */
  synchronized CompletableFuture<Pipeline> use(
      Worker worker, Envelope job, Duration timeout, CompletableFuture<?> until) {
    var key = new Key(Job.identity(job), timeout);
    Open kept = open.get(key);
    Open used =
        kept == null || kept.steps.isCompletedExceptionally()
            ? new Open(worker.pipeline(job, timeout))
            : kept;
    open.put(key, used);
    used.users++;
    used.expiry.cancel(false);
    until.whenComplete((unused, failure) -> leave(key, used));
    return used.steps;
  }

  synchronized void close() {
    closed = true;
    Map.copyOf(open).forEach(this::closeIfIdle);
  }

  private synchronized void leave(Key key, Open used) {
    if (--used.users > 0) {
      return;
    }
    if (closed || open.size() > MAX_KEPT || used.steps.isCompletedExceptionally()) {
      closeIfIdle(key, used);
    } else {
      used.expiry = Async.after(IDLE);
      used.expiry.thenRun(() -> closeIfIdle(key, used));
    }
  }

  private synchronized void closeIfIdle(Key key, Open used) {
    if (used.users == 0 && open.remove(key, used)) {
      used.expiry.cancel(false);
      used.steps.thenAccept(Pipeline::close);
    }
  }
}
