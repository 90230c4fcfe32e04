package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Barrier;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Checkpoint;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The checkpoints (9.3) and barriers (6.4) that the peer has asked for and that are still shut. */
final class Gates {
  private final Session session;
  private final List<Gate> checkpoints = new ArrayList<>();
  private final List<Barrier> barriers = new ArrayList<>();

  /**
   * A checkpoint, with what was under way when it came.
   *
   * @param parents the scope's parents that the application already had
   */
  private record Gate(Checkpoint frame, InboundScope scope, List<Incoming> parents) {}

  Gates(Session session) {
    this.session = session;
  }

  void onCheckpoint(Checkpoint frame) {
    requireRoom();
    InboundScopes scopes = session.inbound().scopes();
    if (scopes.parentOfClosed(frame.before().scope()) != null) {
      echo(frame);
      return;
    }
    InboundScope scope = scopes.findOrOpen(frame.before().scope());
    var gate =
        new Gate(
            frame,
            scope,
            scope.window.live().stream().filter(e -> e.dispatched && e.isParent()).toList());
    checkpoints.add(gate);
    long limit = session.limits().checkpointTimeout().toMillis();
    session.schedule(
        () -> {
          if (checkpoints.contains(gate)) {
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
        () -> barriers.contains(frame) && session.inbound().scopes().find(frame.scope()) == null,
        "a barrier names scope " + frame.scope() + ", which does not exist");
  }

  /** Whether an entity lies behind a checkpoint. If so, it is reported as waiting there. */
  boolean holdsBack(Incoming entity) {
    // A child in its parent's own scope passes, since the checkpoint may wait for that parent.
    if (checkpoints.isEmpty() || (entity.family != null && entity.family.scope() == null)) {
      return false;
    }
    for (Gate gate : checkpoints) {
      if (gate.scope() == entity.scope
          && !EntityIds.isBefore(entity.key.id(), gate.frame().before().id())) {
        session.inbound().report(entity, Status.CHECKPOINT, null);
        return true;
      }
    }
    return false;
  }

  /** Opens all that can open. */
  void advance() {
    for (int i = 0; i < checkpoints.size(); i++) {
      Gate gate = checkpoints.get(i);
      if (isSatisfied(gate)) {
        checkpoints.remove(i);
        echo(gate.frame());
        gate.scope().window.live().forEach(session.inbound()::dispatch);
        i = -1;
      }
    }
    if (!barriers.isEmpty()) {
      barriers.removeIf(this::release);
    }
  }

  private boolean isSatisfied(Gate gate) {
    return !EntityIds.isBefore(gate.scope().window.cursor(), gate.frame().before().id())
        && gate.parents().stream().allMatch(parent -> parent.finished)
        && checkpoints.stream()
            .noneMatch(
                other -> other.scope() != gate.scope() && other.scope().isWithin(gate.scope()));
  }

  private boolean release(Barrier barrier) {
    InboundScopes scopes = session.inbound().scopes();
    InboundScope scope = scopes.find(barrier.scope());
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
    if (session.isExtended()) {
      session.send(frame.echo());
    }
  }

  private void requireRoom() {
    if (checkpoints.size() + barriers.size() >= Limits.MAX_WAITING) {
      throw ErrorCode.WINDOW_EXCEEDED.because("too many checkpoints and barriers are waiting");
    }
  }
}
