package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * Lets a source learn that its stream was committed, for which the draft has no message. The source
 * follows Complete with a Protocol Support Inquiry. While a stream from it awaits its commit, we
 * answer "busy", and it asks again.
 */
final class Commits {
  /** How long an answer is held for a commit. The standard allows 750 ms. */
  private static final Duration HOLD = Duration.ofMillis(500);

  private static final Duration RETRY = Duration.ofMillis(100);
  private final Node node;
  private final Map<ReceivedStream, CompletableFuture<Void>> uncommitted = new HashMap<>();

  Commits(Node node) {
    this.node = node;
  }

  /** Notes a stream until its sink has committed it or its source has been told otherwise. */
  void await(ReceivedStream stream, CompletableFuture<Void> settled) {
    uncommitted.put(stream, settled);
    settled.thenRun(() -> uncommitted.remove(stream));
  }

  /**
   * Runs the answer to an inquiry once all that the peer has completed is settled, or says "busy".
   */
  void answer(int peer, Runnable reply) {
    CompletableFuture<?>[] awaited =
        uncommitted.entrySet().stream()
            .filter(entry -> entry.getKey().peer == peer && entry.getKey().hasEnded())
            .map(Map.Entry::getValue)
            .toArray(CompletableFuture<?>[]::new);
    if (awaited.length == 0) {
      reply.run();
      return;
    }
    node.clock
        .within(HOLD, "no commit", CompletableFuture.allOf(awaited))
        .whenComplete(
            (unused, late) -> {
              if (late == null) {
                reply.run();
              } else {
                node.link.send(
                    Mti.REJECTED,
                    peer,
                    Bytes.field(Refusal.BUSY, 2),
                    Bytes.field(Mti.PROTOCOL_INQUIRY, 2));
              }
            });
  }

  /**
   * Completes once the peer answers with anything but "busy", or the answer is no longer wanted.
   */
  CompletableFuture<Void> confirm(int peer, BooleanSupplier wanted) {
    return Async.repeat(
        () ->
            isBusy(peer)
                .thenCompose(
                    busy ->
                        busy
                            ? node.clock.pause(RETRY).thenApply(unused -> wanted.getAsBoolean())
                            : completedFuture(false)));
  }

  private CompletableFuture<Boolean> isBusy(int peer) {
    return node.protocols(peer)
        .thenApply(protocols -> false)
        .exceptionallyCompose(
            failure -> {
              int code = Refusal.codeOf(failure);
              return code == 0 ? failedFuture(failure) : completedFuture(code == Refusal.BUSY);
            });
  }
}
