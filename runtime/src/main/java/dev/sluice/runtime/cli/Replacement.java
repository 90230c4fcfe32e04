package dev.sluice.runtime.cli;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.route.Workers;
import dev.sluice.api.step.BrokenStepException;
import dev.sluice.api.step.BusyException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One file's way into a mirror. What the file gave before stays until its first new result is
 * ready, so an outage or a file that cannot be read removes nothing.
 */
final class Replacement implements Sink {
  /** Failures that say nothing of the file, besides an outage. */
  private static final List<Class<? extends Throwable>> OF_THE_JOB =
      List.of(
          CancelledException.class,
          ConfigurationException.class,
          Workers.UnavailableException.class,
          BrokenStepException.class,
          BusyException.class,
          OutOfMemoryError.class);

  private final Mirror mirror;
  private final String file;
  private final FileState state;
  private final boolean byOrigin;
  private @Nullable Transfer transfer;
  private boolean cleared;
  private boolean refused;
  private volatile boolean unreadable;

  Replacement(Mirror mirror, String file, FileState state, boolean byOrigin) {
    this.mirror = mirror;
    this.file = file;
    this.state = state;
    this.byOrigin = byOrigin;
  }

  static boolean isOfTheJob(Throwable failure) {
    return OutageException.explains(failure)
        || OF_THE_JOB.stream().anyMatch(type -> StreamException.find(failure, type).isPresent());
  }

  Transfer start(Pipeline pipeline, ByteStream input) {
    var watched =
        new ForwardingStream(input) {
          private volatile boolean givenUp;

          @Override
          protected Metadata describe(Metadata given) {
            return given.withAttribute(Origin.PATH, file);
          }

          @Override
          public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
            return inner
                .read(credit)
                .whenComplete(
                    (chunk, failure) -> {
                      if (failure != null && !givenUp) {
                        unreadable = true;
                      }
                    });
          }

          @Override
          public void cancel(Throwable reason) {
            givenUp = true;
            inner.cancel(reason);
          }
        };
    transfer = pipeline.run(watched, this);
    return transfer;
  }

  @Override
  public CompletableFuture<Void> write(ByteStream result) {
    return result
        .settledMetadata()
        .thenCompose(settled -> Async.run(() -> add(result)))
        .whenComplete(ByteStreams.cancelOnFailure(result));
  }

  /**
   * Notes how the transfer has ended. Blocks.
   *
   * @param failuresLast whether the steps would fail in the same way again
   */
  synchronized void end(@Nullable Throwable failure, boolean failuresLast) {
    if (unreadable || (failure != null && isOfTheJob(failure))) {
      return;
    }
    if (!cleared || failure != null) {
      mirror.clear(file);
    }
    List<String> failures =
        failure == null
            ? requireNonNull(transfer).missing().stream()
                .map(part -> "missing from " + file + ": " + part)
                .toList()
            : List.of(named(file, failure));
    if (failures.isEmpty() || (failuresLast && !refused)) {
      mirror.finish(file, state.with(failures).toString());
    } else {
      mirror.finish(file, Mirror.UNFINISHED);
    }
  }

  static String named(String file, Throwable failure) {
    String reason = StreamException.describe(failure);
    return reason.startsWith(file + ":") ? reason : file + ": " + reason;
  }

  private synchronized void add(ByteStream result) {
    var watched =
        new ForwardingStream(result) {
          volatile boolean failed;

          @Override
          protected Metadata describe(Metadata given) {
            return byOrigin
                ? given.withName(Origin.qualified(given.name(), Origin.path(given)))
                : given;
          }

          @Override
          public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
            return inner.read(credit).whenComplete((chunk, failure) -> failed = failure != null);
          }
        };
    try {
      if (!cleared) {
        mirror.clear(file);
        cleared = true;
      }
      mirror.add(file, watched);
    } catch (RuntimeException e) {
      // What the sink has refused, it may take another time.
      refused |= !watched.failed;
      throw e;
    }
  }
}
