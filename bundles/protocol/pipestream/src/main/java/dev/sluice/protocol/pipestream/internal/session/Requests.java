package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.api.stream.Async;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.Recent;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Reply;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Request;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Pairs requests with replies, in both directions. A repeated request is not carried out again. */
final class Requests {
  private final SessionContext session;
  private final Map<Long, CompletableFuture<Outcome>> asked = new HashMap<>();
  private final Recent<Long, CompletableFuture<Outcome>> answered = new Recent<>();
  private int answering;

  Requests(SessionContext session) {
    this.session = session;
  }

  CompletableFuture<Outcome> ask(Request request) {
    if (!session.peer().exchangesRequests() || session.agreed().layer() < 2) {
      throw ErrorCode.LAYER_UNSUPPORTED.because(
          "the peer does not offer Sluice's Layer 2 requests");
    }
    session.send(request);
    return asked.computeIfAbsent(request.id(), id -> new CompletableFuture<>());
  }

  void onReply(Reply reply) {
    CompletableFuture<Outcome> waiting = asked.remove(reply.id());
    if (waiting != null && reply.outcome().code() == ErrorCode.NO_ERROR) {
      waiting.complete(reply.outcome());
    } else if (waiting != null) {
      waiting.completeExceptionally(reply.outcome().asFailure());
    }
  }

  void onRequest(Request request, Function<Request, CompletableFuture<Outcome>> handler) {
    if (++answering > Limits.MAX_WAITING) {
      throw ErrorCode.WINDOW_EXCEEDED.because("too many requests are waiting");
    }
    CompletableFuture<Outcome> outcome = answered.get(request.id());
    if (outcome == null) {
      outcome =
          Async.attempt(() -> handler.apply(request)).exceptionally(e -> Outcome.failed(e, false));
      answered.put(request.id(), outcome);
    }
    outcome.thenAccept(
        result ->
            session.execute(
                () -> {
                  answering--;
                  session.send(new Reply(request.id(), result));
                }));
  }

  boolean isIdle() {
    return asked.isEmpty() && answering == 0;
  }

  void onClosed(Throwable loss) {
    asked.values().forEach(waiting -> waiting.completeExceptionally(loss));
    asked.clear();
  }
}
