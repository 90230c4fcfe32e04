package dev.sluice.protocol.pipestream.internal.client;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.receive.Application;
import dev.sluice.protocol.pipestream.internal.session.receive.ReceivedEntity;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.transfer.Destination;
import dev.sluice.protocol.pipestream.internal.transfer.Upload;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Request;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.YieldToken;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A connection that this side made, and the calls on it that wait for results. */
final class Line implements Application {
  private final Connection connection;
  private final AtomicLong lastRequest = new AtomicLong();
  private final AtomicInteger busy = new AtomicInteger();

  /** By what their results name. Only for the link's thread. */
  private final Map<String, Call> calls = new HashMap<>();

  Line(Connection connection) {
    this.connection = connection;
    // In a later turn, so that what was complete before the close still counts.
    connection
        .closed()
        .thenAcceptAsync(
            loss -> List.copyOf(calls.values()).forEach(call -> call.fail(loss)), connection);
  }

  Connection connection() {
    return connection;
  }

  /** Whether the peer has said that it reads from this location by itself. */
  boolean reaches(String location) {
    return connection.peer().reach().stream().anyMatch(location::startsWith);
  }

  /** Calls under way for each of the peer's lanes. */
  double load() {
    return (busy.get() + 1.0) / Math.max(1, connection.peer().lanes());
  }

  /** Sends an entity that has no results. */
  CompletableFuture<Outcome> send(Upload upload, UnaryOperator<Envelope> dress) {
    return upload.send(
        new Destination(
            connection, null, dress, entity -> entity.onYield(frame -> resume(entity, frame))));
  }

  /** Sends an entity, and hands its results to a sink, unless {@code stop} completes first. */
  CompletableFuture<Outcome> call(
      Upload upload,
      @Nullable SentEntity parent,
      UnaryOperator<Envelope> dress,
      Sink results,
      CompletableFuture<Throwable> stop) {
    var call = new Call(connection, results);
    stop.thenAcceptAsync(call::fail, connection);
    Consumer<SentEntity> watch =
        entity -> {
          entity.onYield(frame -> resume(entity, frame));
          entity.assigned().thenAccept(key -> expect(key.toString(), call));
          call.done()
              .whenComplete(
                  (unused, failure) -> Optional.ofNullable(failure).ifPresent(entity::abort));
        };
    busy.incrementAndGet();
    return follow(
            Async.attempt(() -> upload.send(new Destination(connection, parent, dress, watch))),
            call)
        .whenComplete((unused, failure) -> busy.decrementAndGet());
  }

  /** Makes a request, and hands its results to a sink. */
  CompletableFuture<Outcome> request(Request.Kind kind, ByteBuffer subject, Sink results) {
    var request = new Request(kind, lastRequest.incrementAndGet(), subject);
    var call = new Call(connection, results);
    connection.execute(() -> expect(request.label(), call));
    return follow(connection.request(request), call);
  }

  @Override
  public void onEntity(ReceivedEntity entity) {
    Call call = entity.envelope().get(Envelope.RESULT_OF).map(calls::get).orElse(null);
    if (call == null) {
      throw new CancelledException("nobody here waits for it");
    }
    call.onResult(entity);
  }

  @Override
  public void onDamaged(ReceivedEntity entity, Throwable reason) {
    entity.envelope().get(Envelope.RESULT_OF).map(calls::get).ifPresent(call -> call.fail(reason));
  }

  private void expect(String label, Call call) {
    calls.put(label, call);
    call.done().whenComplete((unused, failure) -> calls.remove(label));
  }

  private CompletableFuture<Outcome> follow(CompletableFuture<Outcome> input, Call call) {
    input.whenCompleteAsync(
        (outcome, failure) -> {
          if (failure != null) {
            call.fail(failure);
          } else {
            call.onComplete(outcome);
          }
        },
        connection);
    return call.done();
  }

  private void resume(SentEntity entity, Frame.StatusFrame yielded) {
    YieldToken.decode(yielded.extension())
        .ifPresent(
            token -> {
              CompletableFuture<Void> rest = Async.after(token.delay());
              entity.done().whenComplete((unused, failure) -> rest.cancel(false));
              rest.thenRun(
                  () ->
                      connection.request(
                          new Request(
                              Request.Kind.RESUME, lastRequest.incrementAndGet(), token.encode())));
            });
  }
}
