package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.PartStatus;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.flow.Cores;
import dev.sluice.engine.internal.flow.Execution;
import dev.sluice.engine.internal.flow.MissingParts;
import dev.sluice.engine.internal.flow.Output;
import dev.sluice.engine.internal.flow.Stage;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** One stream through one pipeline. It meters both ends, and keeps the steps on the cores. */
final class RunningTransfer implements Transfer {
  private final long id;
  private final String route;
  private final Metadata metadata;
  private final Cores cores;
  private final Instant started = Instant.now();
  private final Execution execution = new Execution();
  private final AtomicLong bytesIn = new AtomicLong();
  private final AtomicLong bytesOut = new AtomicLong();
  private final MissingParts missing = new MissingParts();
  private final Omissions omissions = new Omissions();
  private final CompletableFuture<Void> done = new CompletableFuture<>();

  RunningTransfer(long id, String route, Metadata metadata, Cores cores) {
    this.id = id;
    this.route = route;
    this.metadata = metadata;
    this.cores = cores;
  }

  /** Runs the stage, and gives {@code cleanUp} the failure, if any, before others hear. */
  void start(Stage stage, ByteStream input, Sink sink, Consumer<Optional<Throwable>> cleanUp) {
    ByteStream metered =
        new Metered(input, bytesIn, credit -> cores.resume(readSource(input, credit)));
    cores
        .start(
            () -> execution.during(input::cancel, () -> stage.run(metered, into(sink), execution)))
        .whenComplete(
            (unused, failure) -> {
              Optional<Throwable> reason =
                  Optional.ofNullable(failure)
                      .map(thrown -> execution.reason().orElse(StreamException.unwrap(thrown)));
              cleanUp.accept(reason);
              reason.ifPresentOrElse(done::completeExceptionally, () -> done.complete(null));
            });
  }

  /** A source's failure ends the transfer at once, so that no step or policy can hide it. */
  private CompletableFuture<Optional<ByteBuffer>> readSource(ByteStream input, int credit) {
    return input
        .read(credit)
        .whenComplete(
            (chunk, failure) -> {
              if (failure != null) {
                execution.cancel(StreamException.unwrap(failure));
              }
            });
  }

  private Output into(Sink sink) {
    return new Output() {
      @Override
      public CompletableFuture<Void> write(ByteStream output) {
        var metered =
            new Metered(output, bytesOut, credit -> cores.enter(() -> output.read(credit)));
        return sink.write(metered);
      }

      @Override
      public void missing(String description) {
        missing.add(description);
      }

      @Override
      public void omitted(Omission omission) {
        omissions.add(omission);
      }
    };
  }

  @Override
  public long id() {
    return id;
  }

  @Override
  public String route() {
    return route;
  }

  @Override
  public Metadata metadata() {
    return metadata;
  }

  @Override
  public Instant started() {
    return started;
  }

  @Override
  public long bytesIn() {
    return bytesIn.get() + execution.bytesAsParts();
  }

  @Override
  public long bytesOut() {
    return Math.max(bytesOut.get(), execution.kept());
  }

  @Override
  public long parts() {
    return execution.parts();
  }

  @Override
  public List<PartStatus> window() {
    return execution.window();
  }

  @Override
  public List<String> missing() {
    return missing.list();
  }

  @Override
  public List<Omission> omissions() {
    return omissions.list();
  }

  @Override
  public CompletableFuture<Void> done() {
    return done.copy();
  }

  @Override
  public void cancel(String reason) {
    execution.cancel(new CancelledException(reason));
  }
}
