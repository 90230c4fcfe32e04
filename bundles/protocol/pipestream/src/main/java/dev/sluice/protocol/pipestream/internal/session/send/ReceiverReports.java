package dev.sluice.protocol.pipestream.internal.session.send;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.route.Workers;
import dev.sluice.protocol.pipestream.internal.session.shared.Recent;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
import dev.sluice.protocol.pipestream.internal.wire.ClaimCheck;
import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame.StatusFrame;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.Policy;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.util.Objects;
import java.util.Optional;

/** Follows what the receiver reports of the entities that this side sent. */
final class ReceiverReports {
  private final SessionContext session;
  private final EntitySender sender;

  /** Finished entities of which the receiver may have more to say. Of the others it may not. */
  private final Recent<EntityKey, Status> unfinished = new Recent<>();

  ReceiverReports(SessionContext session, EntitySender sender) {
    this.session = session;
    this.sender = sender;
  }

  void expectMore(SentEntity entity) {
    unfinished.put(requireNonNull(entity.key), entity.peerState);
  }

  void onStatus(StatusFrame frame) {
    Status status = frame.status();
    EntityKey key = frame.entity();
    SentEntity entity = sender.live(key);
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
        sender.resolve(entity, status);
        entity.done().complete(session.outcome(frame).orElse(Outcome.DONE));
      }
      case YIELDED -> entity.yielded(frame);
      case DEFERRED -> entity.claim = ClaimCheck.decode(frame.extension());
      case RETRYING -> entity.retries++;
      default -> {}
    }
  }

  private void onLoss(SentEntity entity, Status status, Optional<Outcome> outcome) {
    if (status == Status.FAILED
        && outcome.map(Outcome::retrying).orElseGet(() -> hasRetries(entity))) {
      return;
    }
    expectMore(entity);
    sender.stop(entity, reason(entity, status, outcome));
    sender.resolve(entity, status);
  }

  private Throwable reason(SentEntity entity, Status status, Optional<Outcome> outcome) {
    ClaimCheck claim = entity.claim;
    if (claim != null) {
      return new Workers.DeferredException(
          "%s; kept until %s as pipestream://%s/%s/%s"
              .formatted(
                  outcome.map(Outcome::text).orElse("deferred"),
                  claim.expires().truncatedTo(java.time.temporal.ChronoUnit.SECONDS),
                  session.address(),
                  ClaimCheck.SESSION,
                  ClaimCheck.reference(claim.id())));
    }
    return outcome
        .map(Outcome::asFailure)
        .orElseGet(() -> ErrorCode.PROCESSING_FAILED.because("the peer reports " + status));
  }

  private boolean hasRetries(SentEntity entity) {
    Policy policy = entity.envelope.policy();
    return session.agreed().layer() == 2 && policy != null && entity.retries < policy.maxRetries();
  }
}
