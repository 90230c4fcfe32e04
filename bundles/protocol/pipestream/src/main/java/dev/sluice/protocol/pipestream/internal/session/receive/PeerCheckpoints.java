package dev.sluice.protocol.pipestream.internal.session.receive;

import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Barrier;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Checkpoint;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The checkpoints (9.3) and barriers (6.4) that the peer has asked for and that are still shut. */
final class PeerCheckpoints {
  private final SessionContext session;
  private final EntityReceiver receiver;
  private final List<Pending> checkpoints = new ArrayList<>();
  private final List<Barrier> barriers = new ArrayList<>();

  /**
   * A checkpoint, with what was under way when it came.
   *
   * @param parents the scope's parents that the application already had
   */
  private record Pending(Checkpoint frame, ReceivedScope scope, List<ReceivedEntity> parents) {}

  PeerCheckpoints(SessionContext session, EntityReceiver receiver) {
    this.session = session;
    this.receiver = receiver;
  }

  void onCheckpoint(Checkpoint frame) {
    requireRoom();
    ReceivedScopes scopes = receiver.scopes();
    if (scopes.parentOfClosed(frame.before().scope()) != null) {
      echo(frame);
      return;
    }
    ReceivedScope scope = scopes.findOrOpen(frame.before().scope());
    var pending =
        new Pending(
            frame,
            scope,
            scope.window.live().stream()
                .filter(e -> e.phase().isDispatched() && e.isParent())
                .toList());
    checkpoints.add(pending);
    long limit = session.limits().checkpointTimeout().toMillis();
    session.schedule(
        () -> {
          if (checkpoints.contains(pending)) {
            throw ErrorCode.CHECKPOINT_TIMEOUT.because(
                "checkpoint " + frame.sequence() + " was not reached in time");
          }
        },
        Duration.ofMillis(
            frame.timeoutMillis() == 0 ? limit : Math.min(limit, frame.timeoutMillis())));
  }

  void onBarrier(Barrier frame) {
    requireRoom();
    barriers.add(frame);
    session.hold(
        () -> barriers.contains(frame) && receiver.scopes().find(frame.scope()) == null,
        "a barrier names scope " + frame.scope() + ", which does not exist");
  }

  /** Whether an entity lies behind a checkpoint. If so, it is reported as waiting there. */
  boolean holdsBack(ReceivedEntity entity) {
    // A child in its parent's own scope passes, since the checkpoint may wait for that parent.
    if (checkpoints.isEmpty()
        || (entity.parentManifest != null && entity.parentManifest.scope() == null)) {
      return false;
    }
    for (Pending pending : checkpoints) {
      if (pending.scope() == entity.scope
          && !EntityIds.isBefore(entity.key.id(), pending.frame().before().id())) {
        receiver.report(entity, Status.CHECKPOINT, null);
        return true;
      }
    }
    return false;
  }

  /** Opens all that can open. */
  void advance() {
    for (int i = 0; i < checkpoints.size(); i++) {
      Pending pending = checkpoints.get(i);
      if (isSatisfied(pending)) {
        checkpoints.remove(i);
        echo(pending.frame());
        pending.scope().window.live().forEach(receiver::dispatch);
        i = -1;
      }
    }
    if (!barriers.isEmpty()) {
      barriers.removeIf(this::release);
    }
  }

  private boolean isSatisfied(Pending pending) {
    return !EntityIds.isBefore(pending.scope().window.cursor(), pending.frame().before().id())
        && pending.parents().stream().allMatch(parent -> parent.hasEnded())
        && checkpoints.stream()
            .noneMatch(
                other ->
                    other.scope() != pending.scope() && other.scope().isWithin(pending.scope()));
  }

  private boolean release(Barrier barrier) {
    ReceivedScopes scopes = receiver.scopes();
    ReceivedScope scope = scopes.find(barrier.scope());
    Long parent =
        scope == null
            ? scopes.parentOfClosed(barrier.scope())
            : scope.placed ? (Long) scope.parentId() : null;
    if (parent == null) {
      return false;
    }
    if (parent != barrier.parentId()) {
      throw ErrorCode.ENTITY_INVALID.because(
          "a barrier names the wrong parent of scope " + barrier.scope());
    }
    // A parent ends after its children, so a settled scope has nothing live below it.
    if (scope != null && !scope.window.isSettled()) {
      return false;
    }
    session.send(new Barrier(true, barrier.scope(), barrier.parentId()));
    return true;
  }

  private void echo(Checkpoint frame) {
    if (session.peer().answersCheckpoints()) {
      session.send(frame.echo());
    }
  }

  private void requireRoom() {
    if (checkpoints.size() + barriers.size() >= Limits.MAX_WAITING) {
      throw ErrorCode.WINDOW_EXCEEDED.because("too many checkpoints and barriers are waiting");
    }
  }
}
