package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.resume.Mark;
import dev.sluice.engine.internal.resume.Progress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Gives the sink each result of a split that has no join. One that it refuses is a failed part. */
final class Handover {
  /** Tells a sink which streams belong together, as Kafka's must know to keep them in order. */
  private static final String WHOLE = "sluice-whole";

  private final Fanout fanout;
  private final CompletionPolicy policy;
  private final Output sink;
  private final Execution execution;
  private final Optional<Progress> progress;
  private long written;
  private long refused;
  private @Nullable StreamException firstRefusal;

  Handover(
      Fanout fanout,
      CompletionPolicy policy,
      Output sink,
      Execution execution,
      Optional<Progress> progress) {
    this.progress = progress;
    Mark start = progress.map(Progress::start).orElse(Mark.START);
    this.written = start.written();
    this.refused = start.refused();
    this.firstRefusal = refused == 0 ? null : Fanout.failedEarlier(progress.orElseThrow());
    this.fanout = fanout;
    this.policy = policy;
    this.sink = sink;
    this.execution = execution;
  }

  CompletableFuture<Void> all() {
    return Async.repeat(
            () ->
                fanout
                    .next()
                    .thenCompose(
                        result -> result.map(this::write).orElseGet(() -> completedFuture(false))))
        .thenRun(
            () -> {
              long total = written + refused + fanout.failedParts();
              if (firstRefusal != null && !policy.accepts(written, total)) {
                progress.ifPresent(Progress::discard);
                throw Fanout.tooFew(written, total, policy, firstRefusal);
              }
            });
  }

  /** A file of an archive is a whole by itself. */
  private static Metadata withWhole(Metadata part) {
    String origin = Origin.path(part);
    return origin.endsWith(part.name()) ? part : part.withAttribute(WHOLE, origin);
  }

  private CompletableFuture<Boolean> write(ByteStream result) {
    Metadata part = result.metadata();
    return Stage.END
        .run(result.relabel(withWhole(part.withoutAttribute(Origin.PART))), sink, execution)
        .handle(
            (unused, failure) -> {
              if (failure == null) {
                written++;
                progress.ifPresent(Progress::written);
              } else if (policy.mode() == CompletionPolicy.Mode.STRICT
                  || Part.failsTheWhole(failure)
                  || OutageException.explains(failure)
                  || execution.reason().isPresent()) {
                throw new CompletionException(StreamException.unwrap(failure));
              } else {
                StreamException refusal = StreamException.in(part.name(), failure);
                sink.missing(StreamException.describe(refusal));
                progress.ifPresent(noted -> noted.refused(StreamException.describe(refusal)));
                firstRefusal = refused++ == 0 ? refusal : firstRefusal;
              }
              return true;
            });
  }
}
