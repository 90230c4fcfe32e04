package dev.sluice.protocol.pipestream.internal.session;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.route.Workers;
import dev.sluice.protocol.pipestream.internal.wire.ClaimCheck;
import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame.StatusFrame;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.Policy;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Follows what the receiver reports of the entities that this side sent. */
final class Reports {
  private final Session session;
  private final Outbound outbound;

  /** Finished entities of which the receiver may have more to say. Of the others it may not. */
  private final Recent<EntityKey, Status> unfinished = new Recent<>();

  Reports(Session session, Outbound outbound) {
    this.session = session;
    this.outbound = outbound;
  }

  boolean isLive(EntityKey key) {
    return live(key) != null;
  }

  /** Whether this side gave the id out, and has since resolved it. */
  boolean isFinished(EntityKey key) {
    OutboundScope scope = outbound.scope(key.scope());
    if (scope == null) {
      return outbound.hasIssuedScope(key.scope());
    }
    IdWindow<Outgoing> window = scope.window();
    long age = EntityIds.distance(key.id(), window.next());
    return age > 0 && age <= window.count() + 1 && window.isResolved(key.id());
  }

  void expectMore(Outgoing entity) {
    unfinished.put(requireNonNull(entity.key), entity.peerState);
  }

  void onStatus(StatusFrame frame) {
    Status status = frame.status();
    EntityKey key = frame.entity();
    Outgoing entity = live(key);
    if (status == Status.PENDING) {
      return;
    }
    if (entity == null) {
      Status last = Objects.requireNonNullElse(unfinished.get(key), Status.COMPLETE);
      if (last == Status.FAILED && status == Status.RETRYING) {
        throw ErrorCode.ENTITY_INVALID.because("entity " + key + " has no retries left");
      }
      unfinished.put(key, last.become(status, key));
      return;
    }
    entity.peerState = entity.peerState.become(status, key);
    if (status.isLoss()) {
      onLoss(entity, status, session.outcome(frame));
      return;
    }
    entity.accepted().complete(null);
    switch (status) {
      case COMPLETE -> {
        outbound.resolve(entity, status);
        entity.done().complete(session.outcome(frame).orElse(Outcome.DONE));
      }
      case YIELDED -> entity.yielded(frame);
      case DEFERRED -> entity.claim = ClaimCheck.decode(frame.extension());
      case RETRYING -> entity.retries++;
      default -> {}
    }
  }

  private void onLoss(Outgoing entity, Status status, Optional<Outcome> outcome) {
    if (status == Status.FAILED
        && outcome.map(Outcome::retrying).orElseGet(() -> hasRetries(entity))) {
      return;
    }
    expectMore(entity);
    outbound.stop(entity, reason(entity, status, outcome));
    outbound.resolve(entity, status);
  }

  private Throwable reason(Outgoing entity, Status status, Optional<Outcome> outcome) {
    ClaimCheck claim = entity.claim;
    if (claim != null) {
      return new Workers.DeferredException(
          "%s; kept until %s as pipestream://%s/%s/%s"
              .formatted(
                  outcome.map(Outcome::text).orElse("deferred"),
                  claim.expires().truncatedTo(java.time.temporal.ChronoUnit.SECONDS),
                  session.remoteAddress(),
                  ClaimCheck.SESSION,
                  ClaimCheck.reference(claim.id())));
    }
    return outcome
        .map(Outcome::asFailure)
        .orElseGet(() -> ErrorCode.PROCESSING_FAILED.because("the peer reports " + status));
  }

  private boolean hasRetries(Outgoing entity) {
    Policy policy = entity.envelope.policy();
    return session.agreed().layer() == 2 && policy != null && entity.retries < policy.maxRetries();
  }

  private @Nullable Outgoing live(EntityKey key) {
    OutboundScope scope = outbound.scope(key.scope());
    return scope == null ? null : scope.window().get(key.id());
  }
}
