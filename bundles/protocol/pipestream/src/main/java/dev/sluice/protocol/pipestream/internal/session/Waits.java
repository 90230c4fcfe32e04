package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Barrier;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Checkpoint;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The checkpoints and barriers that this side has asked for. */
final class Waits {
  private final Session session;
  private final List<Wait> waits = new ArrayList<>();
  private long sequence;

  /** It waits for the entities queued before it to get their ids, then for those to end. */
  private static final class Wait {
    final OutboundScope scope;
    final @Nullable Outgoing lastQueued;
    final CompletableFuture<Void> passed = new CompletableFuture<>();
    long before;
    @Nullable Frame answer;

    Wait(OutboundScope scope) {
      this.scope = scope;
      this.lastQueued = scope.queue.peekLast();
    }
  }

  Waits(Session session) {
    this.session = session;
  }

  /** A checkpoint in scope 0, behind all that has been handed to the connection so far. */
  CompletableFuture<Void> checkpoint() {
    return add(new Wait(session.outbound().root()));
  }

  CompletableFuture<Void> barrier(OutboundScope scope) {
    return add(new Wait(scope));
  }

  void onAnswer(Frame answer) {
    waits.stream()
        .filter(wait -> answer.equals(wait.answer))
        .findFirst()
        .ifPresent(wait -> wait.answer = null);
  }

  boolean isIdle() {
    return waits.isEmpty();
  }

  void advance() {
    if (waits.isEmpty()) {
      return;
    }
    for (Wait wait : List.copyOf(waits)) {
      if (wait.before == 0 && (wait.lastQueued == null || wait.lastQueued.assigned().isDone())) {
        ask(wait);
      }
      if (wait.before != 0
          && wait.answer == null
          && !EntityIds.isBefore(wait.scope.window().cursor(), wait.before)) {
        waits.remove(wait);
        wait.passed.complete(null);
      }
    }
  }

  void onClosed(Throwable loss) {
    waits.forEach(wait -> wait.passed.completeExceptionally(loss));
    waits.clear();
  }

  private CompletableFuture<Void> add(Wait wait) {
    waits.add(wait);
    return wait.passed;
  }

  /** A plain peer owes no answer, so there the statuses alone decide. */
  private void ask(Wait wait) {
    OutboundScope scope = wait.scope;
    wait.before = scope.window().next();
    Frame answer = null;
    if (scope.parent == null) {
      sequence++;
      var checkpoint =
          new Checkpoint("sluice-" + sequence, sequence, new EntityKey(0, wait.before), false, 0);
      session.send(checkpoint);
      answer = checkpoint.echo();
    } else if (!scope.window().isSettled()) {
      // Announcing the last child keeps the barrier from overtaking it.
      var last = new EntityKey(scope.id, wait.before - 1);
      session.send(new Frame.StatusFrame(Status.PENDING, last, scope.depth, 0, null));
      session.send(new Barrier(false, scope.id, scope.parentKey().id()));
      answer = new Barrier(true, scope.id, scope.parentKey().id());
    }
    wait.answer = session.isExtended() ? answer : null;
  }
}
