package dev.sluice.protocol.pipestream.internal.session.send;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.session.shared.IdWindow;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
import dev.sluice.protocol.pipestream.internal.session.shared.StatusCounts;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader;
import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Frame.StatusFrame;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The sending side: assigns ids under the window, writes streams, and closes child scopes. */
public final class EntitySender {
  private final SessionContext session;
  private final SentScope root = new SentScope(null);
  private final Map<Long, SentScope> scopes = new HashMap<>();
  private final ReceiverReports reports;
  private final OwnCheckpoints checkpoints;
  private final long firstScope;
  private long nextScope;
  private long lastAccepted = -1;

  public EntitySender(SessionContext session, boolean client) {
    this.session = session;
    this.reports = new ReceiverReports(session, this);
    this.checkpoints = new OwnCheckpoints(session);
    this.firstScope = client ? 1 : 2;
    this.nextScope = firstScope;
    root.window =
        new IdWindow<>(
            client ? EntityIds.FIRST : EntityIds.FIRST_OF_SERVER, session.agreed().window());
    scopes.put(0L, root);
  }

  /** An entity for scope 0, still to be sent. It may be made on any thread. */
  public SentEntity entity(Envelope envelope, LongFunction<HashedPayload> payload) {
    return new SentEntity(session, this, null, envelope, payload);
  }

  /** A checkpoint in scope 0, behind all that has been handed to the connection so far. */
  public CompletableFuture<Void> checkpoint() {
    return checkpoints.add(root);
  }

  public void onStatus(StatusFrame frame) {
    reports.onStatus(frame);
  }

  /** Takes the peer's word that a checkpoint or barrier is satisfied. */
  public void onAnswer(Frame answer) {
    checkpoints.onAnswer(answer);
  }

  /** Does what the last event has made possible. */
  public void advance() {
    checkpoints.advance();
  }

  public boolean isLive(EntityKey key) {
    return live(key) != null;
  }

  /** Whether this side gave the id out, and has since resolved it. */
  public boolean isFinished(EntityKey key) {
    SentScope scope = scopes.get(key.scope());
    if (scope == null) {
      return hasIssuedScope(key.scope());
    }
    IdWindow<SentEntity> window = scope.window();
    long age = EntityIds.distance(key.id(), window.next());
    return age > 0 && age <= window.count() + 1 && window.isResolved(key.id());
  }

  public boolean hasIssuedScope(long id) {
    return id >= firstScope && id < nextScope && id % 2 == firstScope % 2;
  }

  public boolean hasOpenEntities() {
    return scopes.size() > 1 || !root.window().isSettled() || !root.queue.isEmpty();
  }

  public boolean isIdle() {
    return !hasOpenEntities() && checkpoints.isIdle();
  }

  /** Whether new work would be refused, or soon wait for ids in scope 0. */
  public boolean isSpent() {
    return !takesNewRoots() || root.window().isCrowded();
  }

  CompletableFuture<Void> barrier(SentScope scope) {
    return checkpoints.add(scope);
  }

  @Nullable SentEntity live(EntityKey key) {
    SentScope scope = scopes.get(key.scope());
    return scope == null ? null : scope.window().get(key.id());
  }

  private boolean takesNewRoots() {
    return lastAccepted < 0
        && nextScope < EntityIds.LAST - Limits.MAX_LIVE_ENTITIES
        && (!session.peer().keepsIdsApart() || root.window().count() < Limits.ROOT_IDS);
  }

  void submit(SentEntity entity) {
    SentScope scope = scopeOf(entity);
    Throwable refusal =
        entity.parent != null && entity.parent.failure != null
            ? entity.parent.failure
            : session.loss();
    if (refusal == null && scope == root && !entity.isResult() && !takesNewRoots()) {
      refusal = new NotAcceptedException();
    }
    if (refusal != null || scope.sealed) {
      abort(entity, refusal != null ? refusal : new IllegalStateException("the parent is sealed"));
    } else if (entity.failure == null) {
      scope.queue.add(entity);
      advance(scope);
    }
  }

  /** Starts what the window has room for, and closes a child scope that is through. */
  private void advance(SentScope scope) {
    IdWindow<SentEntity> window = scope.window;
    if (window == null || session.loss() != null) {
      return;
    }
    while (!scope.queue.isEmpty() && window.fits(window.next())) {
      start(scope.queue.remove(), scope);
    }
    if (!scope.sealed || !scope.queue.isEmpty() || !scopes.containsKey(scope.id)) {
      return;
    }
    SentEntity parent = requireNonNull(scope.parent);
    if (session.peer().sealsScopes() && !scope.sealSent && parent.failure == null) {
      scope.sealSent = true;
      session.send(new Frame.Seal(scope.parentKey(), scope.id, window.count()));
    }
    if (window.isSettled()) {
      scopes.remove(scope.id);
      if (window.count() > 0) {
        session.send(requireNonNull(scope.counts).digest(scope.id));
      }
      if (parent.failure == null) {
        announce(parent, Status.REHYDRATING, null);
      }
      scope.closed.complete(null);
    }
  }

  private void start(SentEntity entity, SentScope scope) {
    Frame.Capabilities agreed = session.agreed();
    SentScope children = entity.children;
    if (children != null && (agreed.layer() < 1 || scope.depth >= agreed.maxDepth())) {
      abort(entity, ErrorCode.DEPTH_EXCEEDED.because("the peer allows no scope this deep"));
      return;
    }
    if (scope != root && scope.window().count() >= agreed.maxEntitiesPerScope()) {
      abort(entity, ErrorCode.ENTITY_TOO_LARGE.because("the peer allows no more parts in a scope"));
      return;
    }
    var key = new EntityKey(scope.id, scope.window().next());
    entity.key = key;
    scope.window().add(key.id(), entity);
    entity.assigned().complete(key);
    if (children != null) {
      announce(entity, Status.DEHYDRATING, null);
    }
    HashedPayload first = requireNonNull(entity.first).apply(key.id());
    entity.first = null;
    write(entity, first).thenRun(() -> entity.written().complete(null));
    if (children != null && entity.failure == null) {
      children.id = nextScope;
      nextScope += 2;
      children.depth = scope.depth + 1;
      children.window = new IdWindow<>(EntityIds.FIRST, agreed.window());
      children.counts = new StatusCounts(session.newTree());
      scopes.put(children.id, children);
      advance(children);
    }
  }

  CompletableFuture<Void> write(SentEntity entity, HashedPayload chunk) {
    if (entity.failure != null) {
      return failedFuture(entity.failure);
    }
    ByteBuffer header = session.dialect().encode(header(entity, chunk));
    if (header.remaining() - 4 > Limits.MAX_HEADER_BYTES) {
      var tooLarge = ErrorCode.ENTITY_TOO_LARGE.because("the stream's metadata exceeds 64 KiB");
      abort(entity, tooLarge);
      return failedFuture(tooLarge);
    }
    var buffers = new ByteBuffer[1 + chunk.buffers().size()];
    buffers[0] = header;
    for (int i = 1; i < buffers.length; i++) {
      buffers[i] = chunk.buffers().get(i - 1).duplicate();
    }
    LinkStream stream = session.openStream();
    entity.writing = stream;
    return stream
        .write(true, buffers)
        .whenComplete(
            (unused, failure) -> {
              entity.writing = null;
              if (failure != null) {
                entity.abortSoon(StreamException.in("the peer stopped the stream", failure));
              }
            });
  }

  private EntityHeader header(SentEntity entity, HashedPayload chunk) {
    Envelope envelope = entity.envelope;
    EntityKey parent = entity.parent == null ? null : entity.parent.key;
    if (parent != null) {
      envelope = envelope.with(Envelope.PARENT_SCOPE, parent.scope());
    }
    if (chunk.wholeChecksum() != null) {
      envelope = envelope.with(Envelope.WHOLE_CHECKSUM, chunk.wholeChecksum());
    }
    return new EntityHeader(
        requireNonNull(entity.key),
        parent == null ? 0 : parent.id(),
        session.agreed().layer() < 2 ? envelope.with(null) : envelope,
        chunk.length(),
        chunk.checksum(),
        chunk.info());
  }

  CompletableFuture<Void> seal(SentScope scope) {
    scope.sealed = true;
    advance(scope);
    return scope.closed;
  }

  /**
   * Fails an entity from this side. A peer with our extensions answers with its own last status,
   * and the id stays in flight until then, so that both sides digest the same.
   */
  void abort(SentEntity entity, Throwable reason) {
    if (entity.failure != null || entity.done().isDone()) {
      abortChildren(entity, reason);
      return;
    }
    stop(entity, reason);
    if (entity.parent != null && entity.parent.envelope.hasRole(Envelope.SEQUENCE)) {
      // At once, or a child that never got its id would be missing from a scope that looks whole.
      abort(entity.parent, reason);
    }
    if (entity.key == null) {
      scopeOf(entity).queue.remove(entity);
      advance(scopeOf(entity));
    } else if (session.loss() == null) {
      announce(entity, Status.FAILED, Outcome.failed(reason, false));
      if (!session.peer().confirmsAborts()) {
        reports.expectMore(entity);
        resolve(entity, Status.FAILED);
      }
    }
  }

  /** Ends all local work on an entity that has failed, and on its descendants. */
  void stop(SentEntity entity, Throwable reason) {
    entity.fail(reason);
    LinkStream stream = entity.writing;
    if (stream != null && session.loss() == null) {
      stream.reset(Outcome.failed(reason, false).code().code());
    }
    abortChildren(entity, reason);
  }

  private void abortChildren(SentEntity entity, Throwable reason) {
    SentScope children = entity.children;
    if (children != null && children.closed.completeExceptionally(reason)) {
      abortAll(children, reason);
      children.sealed = true;
      advance(children);
    }
  }

  private void abortAll(SentScope scope, Throwable reason) {
    var entities = new ArrayList<>(scope.queue);
    scope.queue.clear();
    if (scope.window != null) {
      entities.addAll(scope.window.live());
    }
    entities.forEach(entity -> abort(entity, reason));
  }

  void resolve(SentEntity entity, Status status) {
    SentScope scope = scopeOf(entity);
    long id = requireNonNull(entity.key).id();
    scope.window().resolve(id);
    if (scope.counts != null) {
      scope.counts.add(id, status, entity.claim != null);
    }
    advance(scope);
  }

  /** Whatever lies past the last id was not accepted, and is safe to send elsewhere (6.5). */
  public void onGoAway(long last) {
    if (lastAccepted >= 0 && EntityIds.isBefore(lastAccepted, last)) {
      throw ErrorCode.ENTITY_INVALID.because("GOAWAY raised its last entity id");
    }
    lastAccepted = last;
    Stream.concat(root.queue.stream(), root.window().live().stream())
        .filter(entity -> !entity.isResult())
        .filter(entity -> entity.key == null || EntityIds.isBefore(last, entity.key.id()))
        .toList()
        .forEach(entity -> abort(entity, new NotAcceptedException()));
  }

  public void onClosed(Throwable loss) {
    List.copyOf(scopes.values()).forEach(scope -> abortAll(scope, loss));
    scopes.values().forEach(scope -> scope.closed.completeExceptionally(loss));
    checkpoints.onClosed(loss);
  }

  void announce(SentEntity entity, Status status, @Nullable Outcome outcome) {

    SentScope scope = scopeOf(entity);
    session.send(
        new StatusFrame(
            status, requireNonNull(entity.key), scope.depth, 0, session.extension(outcome)));
  }

  private SentScope scopeOf(SentEntity entity) {
    return entity.parent == null ? root : requireNonNull(entity.parent.children);
  }
}
