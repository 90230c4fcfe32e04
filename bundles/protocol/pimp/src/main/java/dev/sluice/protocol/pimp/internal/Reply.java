package dev.sluice.protocol.pimp.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pimp.internal.client.JobWriter;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The job that a trigger's caller is waiting on. Its final chunk waits for the whole route, so that
 * the first of several parts never looks like the result.
 */
final class Reply {
  private final String reference = UUID.randomUUID().toString();
  private final Function<Options, JobWriter> senders;
  private @Nullable JobWriter sender;
  private @Nullable ByteStream result;
  private CompletableFuture<Void> written = completedFuture(null);
  private boolean ended;

  Reply(Function<Options, JobWriter> senders) {
    this.senders = senders;
  }

  String reference() {
    return reference;
  }

  /** Sends the route's result. */
  CompletableFuture<Void> write(ByteStream stream, Options options) {
    var done = new CompletableFuture<Void>();
    JobWriter first;
    synchronized (this) {
      if (sender != null || ended) {
        var surplus = new StreamException("a PIMP job carries one stream; end the steps with join");
        stream.cancel(surplus);
        written = written.thenCompose(unused -> failedFuture(surplus));
        return failedFuture(surplus);
      }
      first = senders.apply(options);
      sender = first;
      result = stream;
      written = done;
    }
    Async.attempt(() -> first.write(stream))
        .whenComplete(
            (unused, failure) -> {
              if (failure == null) {
                done.complete(null);
              } else {
                done.completeExceptionally(failure);
              }
            });
    return done;
  }

  /** Ends the job with the route's outcome. A route that wrote elsewhere gives an empty stream. */
  CompletableFuture<Void> end(@Nullable Throwable failure, Options options) {
    JobWriter last;
    ByteStream unfinished;
    CompletableFuture<Void> before;
    synchronized (this) {
      ended = true;
      last = sender != null ? sender : senders.apply(options);
      unfinished = result;
      before = written;
    }
    if (failure != null && unfinished != null) {
      unfinished.cancel(failure);
    }
    return before.handle((unused, own) -> failure != null ? failure : own).thenCompose(last::end);
  }
}
