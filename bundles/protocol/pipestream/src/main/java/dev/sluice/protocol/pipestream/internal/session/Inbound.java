package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.api.stream.StreamException;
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
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The receiving side: admits the peer's entities, hands them on, and reports how they end. */
final class Inbound {
  private final Session session;
  private final InboundScopes scopes;
  private final Lineage lineage;
  private final PayloadQueue payloads;
  private final ReadinessQueue<Manifest> readiness = new ReadinessQueue<>();

  /** What the sender last said of finished entities, where it said anything. */
  private final Recent<EntityKey, Status> lastWords = new Recent<>();

  private int live;
  private int working;
  private long lastAccepted = -1;

  Inbound(Session session, long firstId) {
    this.session = session;
    this.scopes = new InboundScopes(session, firstId);
    this.lineage = new Lineage(session, this);
    this.payloads = new PayloadQueue(session.toolkit().blocking());
  }

  InboundScopes scopes() {
    return scopes;
  }

  ReadinessQueue<Manifest> readiness() {
    return readiness;
  }

  boolean isIdle() {
    return live == 0
        && scopes.root().window.isSettled()
        && (!session.isExtended() || scopes.all().size() == 1);
  }

  /** Whether the peer is waiting for the application here. */
  boolean isWorking() {
    return working > 0;
  }

  boolean isLive(EntityKey key) {
    InboundScope scope = scopes.find(key.scope());
    return scope != null && scope.window.get(key.id()) != null;
  }

  /** Takes no root entity past the highest so far, and gives that id. */
  long stopAccepting() {
    lastAccepted = scopes.root().window.next() - 1;
    return lastAccepted;
  }

  /** The entity that the stream belongs to, or null if that has ended already. */
  @Nullable Incoming onHeader(EntityHeader header) {
    EntityKey key = header.key();
    boolean reused = !session.isExtended() && scopes.parentOfClosed(key.scope()) != null;
    Incoming entity = reused ? admit(scopes.findOrOpen(key.scope()), key) : entity(key);
    if (entity == null) {
      session.toolkit().counters().increment("pipestream.streams.late");
      return null;
    }
    EntityHeader before = entity.header;
    EntityHeader.ChunkInfo chunk = header.chunk();
    if (before != null && (before.chunk() == null || chunk == null)) {
      throw ErrorCode.ENTITY_INVALID.because("entity id " + key + " is used twice");
    }
    if (before == null || (chunk != null && chunk.index() == 0 && !entity.dispatched)) {
      entity.header = header;
    }
    if (before == null) {
      entity.assembly =
          new Assembly(header, session, payloads, failure -> refuseDamaged(entity, failure));
      if (header.envelope().metadata().containsKey(Envelope.ROLE)) {
        manifestOf(entity);
      }
      if (isPastGoAway(header)) {
        refuse(entity, ErrorCode.ENTITY_INVALID.because("it came after GOAWAY"));
      } else {
        lineage.place(entity);
      }
    }
    return entity;
  }

  /** Takes what the sender says of its own entity, which may come before the stream. */
  void onStatus(StatusFrame frame) {
    EntityKey key = frame.entity();
    Status status = frame.status();
    if (EntityIds.isValid(frame.cursor()) && scopes.parentOfClosed(key.scope()) == null) {
      scopes.findOrOpen(key.scope()).window.follow(frame.cursor());
    }
    if (status == Status.UNSPECIFIED) {
      return;
    }
    Incoming entity = entity(key);
    if (status == Status.PENDING) {
      return;
    }
    if (entity == null) {
      Status last = Objects.requireNonNullElse(lastWords.get(key), Status.PENDING);
      lastWords.put(key, last.become(status, key));
      return;
    }
    entity.peerState = entity.peerState.become(status, key);
    if (status.isLoss()) {
      Throwable reason =
          session
              .outcome(frame)
              .map(Outcome::asFailure)
              .orElse(ErrorCode.CANCELLED.because("the sender gave it up"));
      lose(entity, session.isExtended() ? Status.FAILED : status, reason);
    } else if (status == Status.DEHYDRATING && !entity.dispatched) {
      manifestOf(entity);
      lineage.adoptOrphans();
      dispatch(entity);
    } else if (status == Status.REHYDRATING && entity.manifest != null && !session.isExtended()) {
      entity.manifest.sealAsItStands();
    }
  }

  void onSeal(Frame.Seal seal) {
    Incoming parent = entity(seal.parent());
    if (parent != null && (parent.isParent() || !parent.dispatched)) {
      Manifest manifest = manifestOf(parent);
      if (seal.count() > 0) {
        manifest.adopt(scopes.findOrOpen(seal.scope()));
      }
      manifest.seal(seal.count(), seal.count() > 0);
    }
  }

  Manifest manifestOf(Incoming parent) {
    if (parent.manifest == null) {
      parent.manifest = new Manifest(parent, this);
    }
    return parent.manifest;
  }

  /** Hands an entity to the application, if nothing holds it back any more. */
  void dispatch(Incoming entity) {
    Assembly assembly = entity.assembly;
    if (entity.finished
        || entity.dispatched
        || !entity.linked
        || assembly == null
        || !assembly.isWhole()) {
      return;
    }
    Consumer<Incoming> taker =
        entity.family == null ? session.application()::onEntity : entity.family.handler();
    if (taker == null || mayStillBecomeParent(entity) || session.gates().holdsBack(entity)) {
      return;
    }
    entity.dispatched = true;
    working += entity.isParent() ? 0 : 1;
    try {
      taker.accept(entity);
    } catch (RuntimeException e) {
      refuse(entity, e);
    }
  }

  /** The status that marks a plain peer's parent travels apart from it, and may be behind. */
  private boolean mayStillBecomeParent(Incoming entity) {
    if (session.isExtended()
        || entity.isParent()
        || entity.graceOver
        || entity.payload().length() > 0) {
      return false;
    }
    session.schedule(
        () -> {
          entity.graceOver = true;
          dispatch(entity);
        },
        Limits.PARENT_GRACE);
    return true;
  }

  /** Sends a status that is not the last, after any that the table needs before it. */
  void report(Incoming entity, Status status, @Nullable ByteBuffer extension) {
    if (!entity.finished && entity.ownState != status) {
      entity.deferred |= status == Status.DEFERRED;
      send(entity, status, extension, false);
    }
  }

  void complete(Incoming entity, Outcome outcome) {
    if (entity.manifest != null && !entity.manifest.isResolved()) {
      lose(entity, Status.FAILED, new StreamException("it was not read to its end"));
    } else if (!entity.finished) {
      entity.finished = true;
      resolve(entity, Status.COMPLETE, outcome.equals(Outcome.DONE) ? null : outcome);
    }
  }

  void refuse(Incoming entity, Throwable reason) {
    session.toolkit().counters().increment("pipestream.entities.refused");
    lose(entity, Status.FAILED, reason);
  }

  private void refuseDamaged(Incoming entity, Throwable reason) {
    if (!(reason instanceof StreamException)) {
      throw new IllegalStateException("cannot take the payload of entity " + entity.key, reason);
    }
    if (!entity.finished) {
      refuse(entity, reason);
    }
  }

  /** Ends an entity without success, after all its descendants. */
  void lose(Incoming entity, Status status, Throwable reason) {
    if (entity.finished) {
      return;
    }
    entity.finished = true;
    entity.aborted().complete(reason);
    if (entity.manifest != null) {
      for (Incoming child : entity.manifest.abandon(reason)) {
        lose(child, child.ownState == Status.PENDING ? Status.SKIPPED : Status.FAILED, reason);
      }
    }
    if (!entity.dispatched && entity.linked && entity.family == null) {
      session.application().onDamaged(entity, reason);
    }
    Outcome outcome = Outcome.failed(reason, false);
    resolve(entity, lastStatus(entity, status), outcome);
    // Placing an entity can find a violation, which must not cut the closing of a session short.
    if (session.loss() == null) {
      lineage.adoptOrphans();
    }
  }

  private Status lastStatus(Incoming entity, Status wanted) {
    if (session.agreed().layer() < 2) {
      return Status.FAILED;
    }
    // After a FAILED with retries left, the peer could not know that none follows.
    boolean retryExpected =
        entity.ownState == Status.FAILED
            || (!session.isExtended() && entity.retries < entity.policy().maxRetries());
    boolean reachable = wanted != Status.SKIPPED || entity.ownState.mayBecome(wanted);
    return !reachable || (wanted == Status.FAILED && retryExpected) ? Status.ABANDONED : wanted;
  }

  private void resolve(Incoming entity, Status status, @Nullable Outcome outcome) {
    live--;
    working -= entity.dispatched && !entity.isParent() ? 1 : 0;
    lineage.forget(entity);
    entity.ended().complete(null);
    if (entity.assembly != null) {
      entity.assembly.close();
    }
    if (session.loss() != null) {
      return;
    }
    InboundScope scope = entity.scope;
    send(entity, status, session.extension(outcome), scope.window.resolve(entity.key.id()));
    scope.tally.add(entity.key.id(), status, entity.deferred);
    if (entity.peerState != Status.PENDING) {
      lastWords.put(entity.key, entity.peerState);
    }
    if (entity.family != null) {
      entity.family.onEnded(entity);
      entity.family.update();
    }
    scopes.settle(scope);
    if (entity.manifest != null && entity.manifest.scope() != null) {
      scopes.settle(entity.manifest.scope());
    }
  }

  private void send(
      Incoming entity, Status status, @Nullable ByteBuffer extension, boolean cursorMoved) {
    if (!entity.ownState.mayBecome(status) && status != Status.PROCESSING) {
      send(entity, Status.PROCESSING, null, false);
    }
    entity.ownState = status;
    long cursor = cursorMoved ? entity.scope.window.cursor() : 0;
    session.send(new StatusFrame(status, entity.key, entity.scope.depth, cursor, extension));
  }

  /** Rehydrates the parents that wait for nothing more. */
  void resolveReady() {
    for (Manifest ready = readiness.pollReady(); ready != null; ready = readiness.pollReady()) {
      ready.resolve();
    }
  }

  void onClosed(Throwable loss) {
    scopes
        .all()
        .forEach(scope -> scope.window.live().forEach(entity -> lose(entity, Status.FAILED, loss)));
  }

  private boolean isPastGoAway(EntityHeader header) {
    return lastAccepted >= 0
        && header.parentId() == 0
        && !header.envelope().metadata().containsKey(Envelope.RESULT_OF)
        && (header.key().scope() != 0 || EntityIds.isBefore(lastAccepted, header.key().id()));
  }

  /** The entity of this key, new if need be, or null if it has ended. */
  private @Nullable Incoming entity(EntityKey key) {
    boolean closed = key.scope() != 0 && scopes.parentOfClosed(key.scope()) != null;
    return closed ? null : admit(scopes.findOrOpen(key.scope()), key);
  }

  private @Nullable Incoming admit(InboundScope scope, EntityKey key) {
    if (!EntityIds.isValid(key.id())) {
      throw ErrorCode.ENTITY_INVALID.because("entity id " + key.id() + " is reserved");
    }
    Incoming known = scope.window.get(key.id());
    if (known != null || scope.window.isResolved(key.id())) {
      return known;
    }
    if (!scope.window.fits(key.id()) || live >= Limits.MAX_LIVE_ENTITIES) {
      throw ErrorCode.WINDOW_EXCEEDED.because("entity " + key + " lies outside the window");
    }
    if (scope.id != 0 && scope.window.count() >= session.agreed().maxEntitiesPerScope()) {
      throw ErrorCode.ENTITY_TOO_LARGE.because("scope " + scope.id + " has too many entities");
    }
    var entity = new Incoming(session, key, scope);
    scope.window.add(key.id(), entity);
    live++;
    return entity;
  }
}
