package dev.sluice.protocol.pipestream.internal.client;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.receive.ReceivedEntity;
import dev.sluice.protocol.pipestream.internal.transfer.Rehydration;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The results of one input, handed to a sink in order. Its state belongs to the link's thread. */
final class Call {
  private final Connection connection;
  private final Sink sink;
  private final Map<Long, ReceivedEntity> early = new HashMap<>(2);
  private final CompletableFuture<Outcome> done = new CompletableFuture<>();
  private long delivered;
  private @Nullable ReceivedEntity delivering;
  private @Nullable Outcome outcome;
  private @Nullable Throwable failure;

  Call(Connection connection, Sink sink) {
    this.connection = connection;
    this.sink = sink;
  }

  /** Completes, either way, only once the sink has finished with what it was given. */
  CompletableFuture<Outcome> done() {
    return done;
  }

  void onResult(ReceivedEntity result) {
    long index = result.envelope().number(Envelope.RESULT_INDEX).orElse(0);
    if (index < delivered || early.putIfAbsent(index, result) != null) {
      throw ErrorCode.ENTITY_INVALID.because("result " + index + " came twice");
    }
    result.aborted().thenAccept(this::fail);
    advance();
  }

  /** COMPLETE says how many results there are, and may overtake them. */
  void onComplete(Outcome complete) {
    outcome = complete;
    advance();
  }

  void fail(Throwable reason) {
    if (failure == null) {
      Throwable cause = StreamException.unwrap(reason);
      failure = cause;
      early.values().forEach(result -> result.fail(cause));
      early.clear();
      if (delivering != null) {
        delivering.fail(cause);
      }
    }
    advance();
  }

  private void advance() {
    if (delivering != null) {
      return;
    }
    ReceivedEntity result = early.remove(delivered);
    if (failure != null) {
      done.completeExceptionally(failure);
    } else if (result != null) {
      deliver(result);
    } else if (outcome != null && delivered >= outcome.results()) {
      done.complete(outcome);
    }
  }

  private void deliver(ReceivedEntity result) {
    delivering = result;
    CompletableFuture<Void> written =
        Async.attempt(() -> sink.write(Rehydration.of(result, connection)));
    result.endWith(written);
    written.whenCompleteAsync(
        (unused, cause) -> {
          delivering = null;
          delivered++;
          if (cause == null) {
            advance();
          } else {
            fail(cause);
          }
        },
        connection);
  }
}
