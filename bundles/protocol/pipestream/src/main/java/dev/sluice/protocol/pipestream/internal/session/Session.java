package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.session.receive.EntityReceiver;
import dev.sluice.protocol.pipestream.internal.session.send.EntitySender;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.PeerProfile;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
import dev.sluice.protocol.pipestream.internal.wire.Dialect;
import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Capabilities;
import dev.sluice.protocol.pipestream.internal.wire.Frame.StatusFrame;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One connection after its capabilities are agreed: gives each frame to the side that owns it. */
final class Session implements SessionContext {
  private final Connection connection;
  private final Capabilities agreed;
  private final EntitySender sender;
  private final EntityReceiver receiver;

  private final Requests requests = new Requests(this);

  Session(Connection connection, Capabilities agreed, boolean client) {
    this.connection = connection;
    this.agreed = agreed;
    this.sender = new EntitySender(this, client);
    this.receiver = new EntityReceiver(this, client, connection.application());
  }

  void onFrame(Frame frame) {
    if (frame instanceof StatusFrame status) {
      onStatus(status);
    } else if (frame instanceof Frame.ScopeDigest digest) {
      requireLayer(1, "SCOPE_DIGEST");
      if (receiver.hasScope(digest.scope()) || !sender.hasIssuedScope(digest.scope())) {
        receiver.onDigest(digest);
      }
    } else if (frame instanceof Frame.Barrier barrier) {
      requireLayer(1, "BARRIER");
      if (barrier.released()) {
        sender.onAnswer(barrier);
      } else {
        receiver.onBarrier(barrier);
      }
    } else if (frame instanceof Frame.Checkpoint checkpoint) {
      if (checkpoint.satisfied() && peer().answersCheckpoints()) {
        sender.onAnswer(checkpoint);
      } else {
        receiver.onCheckpoint(checkpoint);
      }
    } else if (frame instanceof Frame.GoAway goAway) {
      sender.onGoAway(goAway.lastEntityId());
    } else if (frame instanceof Frame.Seal seal && peer().sealsScopes()) {
      receiver.onSeal(seal);
    } else if (frame instanceof Frame.Reply reply) {
      requests.onReply(reply);
    } else if (frame instanceof Frame.Request request && peer().exchangesRequests()) {
      requireLayer(2, request.kind().name());
      requests.onRequest(request, connection.application()::onRequest);
    }
  }

  private void onStatus(StatusFrame frame) {
    if (frame.status().needsLayer2()) {
      requireLayer(2, "status " + frame.status());
    }
    if ((frame.status() == Status.UNSPECIFIED)
        != (frame.entity().id() == EntityKey.CONNECTION.id())) {
      throw ErrorCode.ENTITY_INVALID.because(
          "only a heartbeat is UNSPECIFIED, and it names no entity");
    }
    requireDepth(frame.depth());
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
    if (peer().keepsIdsApart()) {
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

  @Override
  public void execute(Runnable task) {
    connection.execute(task);
  }

  @Override
  public void schedule(Runnable task, Duration delay) {
    connection.schedule(task, delay);
  }

  @Override
  public void send(Frame frame) {
    connection.send(frame);
  }

  @Override
  public LinkStream openStream() {
    return connection.link().openOneWay();
  }

  @Override
  public @Nullable Throwable loss() {
    return connection.loss();
  }

  @Override
  public PeerProfile peer() {
    return connection.peer();
  }

  @Override
  public String remoteAddress() {
    return connection.address();
  }

  @Override
  public String tag() {
    return connection.tag();
  }

  @Override
  public Dialect dialect() {
    return connection.dialect();
  }

  @Override
  public Providers providers() {
    return connection.providers();
  }

  @Override
  public Limits limits() {
    return connection.limits();
  }

  @Override
  public Capabilities agreed() {
    return agreed;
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
