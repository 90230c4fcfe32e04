package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.protocol.pipestream.internal.session.receive.EntityReceiver;
import dev.sluice.protocol.pipestream.internal.session.send.EntitySender;
import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Frame.StatusFrame;
import dev.sluice.protocol.pipestream.internal.wire.Status;

/** One connection after its capabilities are agreed: gives each frame to the side that owns it. */
final class Session {
  private final Connection connection;

  private final EntitySender sender;
  private final EntityReceiver receiver;

  private final Requests requests;

  Session(Connection connection, boolean client) {
    this.connection = connection;
    this.requests = new Requests(connection);
    this.sender = new EntitySender(connection, client);
    this.receiver = new EntityReceiver(connection, client, connection.application());
  }

  void onFrame(Frame frame) {
    if (frame instanceof StatusFrame status) {
      onStatus(status);
    } else if (frame instanceof Frame.ScopeDigest digest) {
      connection.requireLayer(1, "SCOPE_DIGEST");
      if (receiver.hasScope(digest.scope()) || !sender.hasIssuedScope(digest.scope())) {
        receiver.onDigest(digest);
      }
    } else if (frame instanceof Frame.Barrier barrier) {
      connection.requireLayer(1, "BARRIER");
      if (barrier.released()) {
        sender.onAnswer(barrier);
      } else {
        receiver.onBarrier(barrier);
      }
    } else if (frame instanceof Frame.Checkpoint checkpoint) {
      if (checkpoint.satisfied() && connection.peer().answersCheckpoints()) {
        sender.onAnswer(checkpoint);
      } else {
        receiver.onCheckpoint(checkpoint);
      }
    } else if (frame instanceof Frame.GoAway goAway) {
      sender.onGoAway(goAway.lastEntityId());
    } else if (frame instanceof Frame.Seal seal && connection.peer().sealsScopes()) {
      receiver.onSeal(seal);
    } else if (frame instanceof Frame.Reply reply) {
      requests.onReply(reply);
    } else if (frame instanceof Frame.Request request && connection.peer().exchangesRequests()) {
      connection.requireLayer(2, request.kind().name());
      requests.onRequest(request, connection.application()::onRequest);
    }
  }

  private void onStatus(StatusFrame frame) {
    if (frame.status().needsLayer2()) {
      connection.requireLayer(2, "status " + frame.status());
    }
    if ((frame.status() == Status.UNSPECIFIED)
        != (frame.entity().id() == EntityKey.CONNECTION.id())) {
      throw ErrorCode.ENTITY_INVALID.because(
          "only a heartbeat is UNSPECIFIED, and it names no entity");
    }
    connection.requireDepth(frame.depth());
    if (frame.status() != Status.UNSPECIFIED && isAboutOurs(frame)) {
      sender.onStatus(frame);
    } else {
      receiver.onStatus(frame);
    }
  }

  /**
   * A status does not say whose entity it means, and a plain peer's ids may be the same as ours.
   */
  private boolean isAboutOurs(StatusFrame frame) {
    EntityKey key = frame.entity();
    if (connection.peer().keepsIdsApart()) {
      return sender.isLive(key) || sender.isFinished(key);
    }
    return frame.status() != Status.PENDING
        && (sender.isLive(key) || (!receiver.isLive(key) && sender.isFinished(key)));
  }

  /** Does what the last event has made possible. */
  void advance() {
    receiver.advance();
    sender.advance();
  }

  boolean isIdle() {
    return receiver.isIdle() && sender.isIdle() && requests.isIdle();
  }

  /** Whether new work would soon wait for ids in scope 0, and so is better off elsewhere. */
  boolean isSpent() {
    return sender.isSpent() || receiver.isSpent();
  }

  void onClosed(Throwable loss) {
    sender.onClosed(loss);
    receiver.onClosed(loss);

    requests.onClosed(loss);
  }

  EntitySender sender() {
    return sender;
  }

  EntityReceiver receiver() {
    return receiver;
  }

  Requests requests() {
    return requests;
  }
}
