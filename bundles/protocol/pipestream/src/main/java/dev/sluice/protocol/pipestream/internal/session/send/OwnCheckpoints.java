package dev.sluice.protocol.pipestream.internal.session.send;

import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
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
final class OwnCheckpoints {
  private final SessionContext session;
  private final List<Pending> pending = new ArrayList<>();
  private long sequence;

  /** It waits for the entities queued before it to get their ids, then for those to end. */
  private static final class Pending {
    final SentScope scope;
    final @Nullable SentEntity lastQueued;
    final CompletableFuture<Void> passed = new CompletableFuture<>();
    long before;
    @Nullable Frame answer;

    Pending(SentScope scope) {
      this.scope = scope;
      this.lastQueued = scope.queue.peekLast();
    }
  }

  OwnCheckpoints(SessionContext session) {
    this.session = session;
  }

  /** A checkpoint in scope 0, or else a barrier, behind what the scope has been given so far. */
  CompletableFuture<Void> add(SentScope scope) {
    var wait = new Pending(scope);
    pending.add(wait);
    return wait.passed;
  }

  void onAnswer(Frame answer) {
    pending.stream()
        .filter(wait -> answer.equals(wait.answer))
        .findFirst()
        .ifPresent(wait -> wait.answer = null);
  }

  boolean isIdle() {
    return pending.isEmpty();
  }

  void advance() {
    if (pending.isEmpty()) {
      return;
    }
    for (Pending wait : List.copyOf(pending)) {
      if (wait.before == 0 && (wait.lastQueued == null || wait.lastQueued.assigned().isDone())) {
        ask(wait);
      }
      if (wait.before != 0
          && wait.answer == null
          && !EntityIds.isBefore(wait.scope.window().cursor(), wait.before)) {
        pending.remove(wait);
        wait.passed.complete(null);
      }
    }
  }

  void onClosed(Throwable loss) {
    pending.forEach(wait -> wait.passed.completeExceptionally(loss));
    pending.clear();
  }

  /** A plain peer owes no answer, so there the statuses alone decide. */
  private void ask(Pending wait) {
    SentScope scope = wait.scope;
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
    wait.answer = session.peer().answersCheckpoints() ? answer : null;
  }
}
