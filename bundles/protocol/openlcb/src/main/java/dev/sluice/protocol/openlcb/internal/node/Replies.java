package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.protocol.openlcb.internal.wire.Message;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;

/** The messages that we wait for. */
final class Replies {
  /** In place of an alias: whoever sends it, even a node that has just restarted. */
  static final int ANYONE = 0;

  private record Wait(int peer, Predicate<Message> test, CompletableFuture<Message> reply) {}

  private final List<Wait> waits = new CopyOnWriteArrayList<>();

  /** The first message that passes the test. Cancel it to stop waiting. */
  CompletableFuture<Message> expect(int peer, Predicate<Message> test) {
    var wait = new Wait(peer, test, new CompletableFuture<>());
    waits.add(wait);
    wait.reply.whenComplete((message, failure) -> waits.remove(wait));
    return wait.reply;
  }

  void offer(Message message) {
    for (Wait wait : waits) {
      if ((wait.peer == ANYONE || wait.peer == message.source()) && wait.test.test(message)) {
        wait.reply.complete(message);
      }
    }
  }

  void fail(Predicate<Integer> peers, Throwable reason) {
    for (Wait wait : waits) {
      if (peers.test(wait.peer)) {
        wait.reply.completeExceptionally(reason);
      }
    }
  }
}
