package dev.sluice.protocol.pipestream.internal.session;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.wire.Dialect;
import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Capabilities;
import dev.sluice.protocol.pipestream.internal.wire.Frame.StatusFrame;
import dev.sluice.protocol.pipestream.internal.wire.MerkleTree;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import dev.sluice.protocol.pipestream.internal.wire.WholeChecksum;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One connection after its capabilities are agreed: sorts frames to the parts that own them. */
final class Session {
  private final Connection connection;
  private final Capabilities agreed;
  private final Outbound outbound;
  private final Inbound inbound;
  private final Gates gates = new Gates(this);
  private final Waits waits = new Waits(this);
  private final Requests requests = new Requests(this);

  Session(Connection connection, Capabilities agreed, boolean client) {
    this.connection = connection;
    this.agreed = agreed;
    this.outbound = new Outbound(this, client);
    this.inbound =
        new Inbound(this, client && isExtended() ? EntityIds.FIRST_OF_SERVER : EntityIds.FIRST);
  }

  void onFrame(Frame frame) {
    if (frame instanceof StatusFrame status) {
      onStatus(status);
    } else if (frame instanceof Frame.ScopeDigest digest) {
      requireLayer(1, "SCOPE_DIGEST");
      if (inbound.scopes().find(digest.scope()) != null
          || !outbound.hasIssuedScope(digest.scope())) {
        inbound.scopes().onDigest(digest);
      }
    } else if (frame instanceof Frame.Barrier barrier) {
      requireLayer(1, "BARRIER");
      if (barrier.released()) {
        waits.onAnswer(barrier);
      } else {
        gates.onBarrier(barrier);
      }
    } else if (frame instanceof Frame.Checkpoint checkpoint) {
      if (checkpoint.satisfied() && isExtended()) {
        waits.onAnswer(checkpoint);
      } else {
        gates.onCheckpoint(checkpoint);
      }
    } else if (frame instanceof Frame.GoAway goAway) {
      outbound.onGoAway(goAway.lastEntityId());
    } else if (isExtended()) {
      onPrivate(frame);
    }
  }

  private void onPrivate(Frame frame) {
    if (frame instanceof Frame.Seal seal) {
      inbound.onSeal(seal);
    } else if (frame instanceof Frame.Reply reply) {
      requests.onReply(reply);
    } else if (frame instanceof Frame.Request request) {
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
      outbound.reports().onStatus(frame);
    } else {
      inbound.onStatus(frame);
    }
  }

  /**
   * A status does not say whose entity it means, and a plain peer's ids may be the same as ours.
   */
  private boolean isAboutOurs(StatusFrame frame) {
    EntityKey key = frame.entity();
    Reports reports = outbound.reports();
    if (isExtended()) {
      return reports.isLive(key) || reports.isFinished(key);
    }
    return frame.status() != Status.PENDING
        && (reports.isLive(key) || (!inbound.isLive(key) && reports.isFinished(key)));
  }

  /** Does what the last event has made possible. */
  void advance() {
    inbound.resolveReady();
    gates.advance();
    waits.advance();
  }

  boolean isIdle() {
    return inbound.isIdle() && outbound.isIdle() && waits.isIdle() && requests.isIdle();
  }

  /** Whether new work would soon wait for ids in scope 0, and so is better off elsewhere. */
  boolean isSpent() {
    IdWindow<Incoming> theirs = inbound.scopes().root().window;
    return !outbound.takesNewRoots()
        || outbound.root().window().isCrowded()
        || theirs.isCrowded()
        || theirs.count() >= Outbound.ROOT_IDS;
  }

  void onClosed(Throwable loss) {
    outbound.onClosed(loss);
    inbound.onClosed(loss);
    waits.onClosed(loss);
    requests.onClosed(loss);
  }

  void requireLayer(int layer, String what) {
    if (agreed.layer() < layer) {
      throw ErrorCode.LAYER_UNSUPPORTED.because(
          what + " needs Layer " + layer + ", which was not agreed");
    }
  }

  void requireDepth(int depth) {
    if (depth > agreed.maxDepth()) {
      throw ErrorCode.DEPTH_EXCEEDED.because("scopes nest deeper than " + agreed.maxDepth());
    }
  }

  /**
   * Closes the connection if something that came early is still waiting after a while. A peer with
   * our extensions always sends the rest, so it has as long as it stays alive.
   */
  void hold(BooleanSupplier stillWaiting, String complaint) {
    if (!isExtended()) {
      schedule(
          () -> {
            if (stillWaiting.getAsBoolean()) {
              throw ErrorCode.SCOPE_INVALID.because(complaint);
            }
          },
          Limits.HOLD);
    }
  }

  /** An outcome as a status extension, for a peer that knows it. */
  @Nullable ByteBuffer extension(@Nullable Outcome outcome) {
    return outcome == null || !isExtended() ? null : dialect().encodeOutcome(outcome);
  }

  Optional<Outcome> outcome(StatusFrame frame) {
    return frame.extension() == null || !isExtended()
        ? Optional.empty()
        : Optional.of(dialect().decodeOutcome(frame.extension()));
  }

  WholeChecksum newWholeChecksum() {
    return connection.newWholeChecksum();
  }

  MerkleTree newTree() {
    return new MerkleTree(dialect(), toolkit().sha256());
  }

  /** Runs a task on the link's thread, and gives what it gives. It fails on a closed connection. */
  <T> CompletableFuture<T> call(Supplier<CompletableFuture<T>> task) {
    var started = new CompletableFuture<CompletableFuture<T>>();
    execute(() -> started.complete(loss() != null ? failedFuture(loss()) : Async.attempt(task)));
    return started.thenCompose(result -> result);
  }

  void execute(Runnable task) {
    connection.execute(task);
  }

  void schedule(Runnable task, Duration delay) {
    connection.schedule(task, delay);
  }

  void send(Frame frame) {
    connection.send(frame);
  }

  Application application() {
    return connection.application();
  }

  LinkStream openStream() {
    return connection.link().openOneWay();
  }

  @Nullable Throwable loss() {
    return connection.loss();
  }

  boolean isExtended() {
    return connection.isExtended();
  }

  String remoteAddress() {
    return connection.address();
  }

  String tag() {
    return connection.tag();
  }

  Dialect dialect() {
    return connection.dialect();
  }

  Toolkit toolkit() {
    return connection.toolkit();
  }

  Limits limits() {
    return connection.limits();
  }

  Capabilities agreed() {
    return agreed;
  }

  Outbound outbound() {
    return outbound;
  }

  Inbound inbound() {
    return inbound;
  }

  Gates gates() {
    return gates;
  }

  Waits waits() {
    return waits;
  }

  Requests requests() {
    return requests;
  }
}
