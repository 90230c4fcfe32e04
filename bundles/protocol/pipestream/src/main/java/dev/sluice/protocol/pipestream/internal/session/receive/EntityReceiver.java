package dev.sluice.protocol.pipestream.internal.session.receive;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.session.shared.IdWindow;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.Recent;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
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
public final class EntityReceiver {
  private final SessionContext session;
  private final Application application;
  private final ReceivedScopes scopes;
  private final PeerCheckpoints checkpoints;
  private final ParentFinder parents;
  private final PayloadQueue payloads;
  private final ReadinessQueue<AssemblyManifest> readiness = new ReadinessQueue<>();

  /** What the sender last said of finished entities, where it said anything. */
  private final Recent<EntityKey, Status> lastWords = new Recent<>();

  private int live;
  private int working;
  private long lastAccepted = -1;

  public EntityReceiver(SessionContext session, boolean client, Application application) {
    boolean upperHalf = client && session.peer().keepsIdsApart();
    this.session = session;
    this.scopes =
        new ReceivedScopes(session, upperHalf ? EntityIds.FIRST_OF_SERVER : EntityIds.FIRST);
    this.application = application;
    this.checkpoints = new PeerCheckpoints(session, this);
    this.parents = new ParentFinder(session, this);
    this.payloads = new PayloadQueue(session.providers().blocking());
  }

  ReceivedScopes scopes() {
    return scopes;
  }

  ReadinessQueue<AssemblyManifest> readiness() {
    return readiness;
  }

  public LinkStream.Handler reader(LinkStream stream) {
    return new EntityReader(session, this, stream);
  }

  public void onDigest(Frame.ScopeDigest digest) {
    scopes.onDigest(digest);
  }

  public void onCheckpoint(Frame.Checkpoint checkpoint) {
    checkpoints.onCheckpoint(checkpoint);
  }

  public void onBarrier(Frame.Barrier barrier) {
    checkpoints.onBarrier(barrier);
  }

  public boolean hasScope(long id) {
    return scopes.find(id) != null;
  }

  /** Whether the peer will soon wait for ids in scope 0. */
  public boolean isSpent() {
    IdWindow<ReceivedEntity> root = scopes.root().window;
    return root.isCrowded() || root.count() >= Limits.ROOT_IDS;
  }

  public boolean isIdle() {
    return live == 0
        && scopes.root().window.isSettled()
        && (!session.peer().digestsChildScopes() || scopes.all().size() == 1);
  }

  /** Whether the peer is waiting for the application here. */
  public boolean isWorking() {
    return working > 0;
  }

  public boolean isLive(EntityKey key) {
    ReceivedScope scope = scopes.find(key.scope());
    return scope != null && scope.window.get(key.id()) != null;
  }

  /** Takes no root entity past the highest so far, and gives that id. */
  public long stopAccepting() {
    lastAccepted = scopes.root().window.next() - 1;
    return lastAccepted;
  }

  /** The entity that the stream belongs to, or null if that has ended already. */
  @Nullable ReceivedEntity onHeader(EntityHeader header) {
    EntityKey key = header.key();
    boolean reused = !session.peer().keepsIdsApart() && scopes.parentOfClosed(key.scope()) != null;
    ReceivedEntity entity = reused ? admit(scopes.findOrOpen(key.scope()), key) : entity(key);
    if (entity == null) {
      session.providers().counters().increment("pipestream.streams.late");
      return null;
    }
    EntityHeader before = entity.header;
    EntityHeader.ChunkInfo chunk = header.chunk();
    if (before != null && (before.chunk() == null || chunk == null)) {
      throw ErrorCode.ENTITY_INVALID.because("entity id " + key + " is used twice");
    }
    if (before == null || (chunk != null && chunk.index() == 0 && !entity.phase().isDispatched())) {
      entity.header = header;
    }
    if (before == null) {
      entity.assembly =
          new PayloadAssembly(header, session, payloads, failure -> refuseDamaged(entity, failure));
      if (header.envelope().metadata().containsKey(Envelope.ROLE)) {
        manifestOf(entity);
      }
      if (isPastGoAway(header)) {
        refuse(entity, ErrorCode.ENTITY_INVALID.because("it came after GOAWAY"));
      } else {
        parents.place(entity);
      }
    }
    return entity;
  }

  /** Takes what the sender says of its own entity, which may come before the stream. */
  public void onStatus(StatusFrame frame) {
    EntityKey key = frame.entity();
    Status status = frame.status();
    if (EntityIds.isValid(frame.cursor()) && scopes.parentOfClosed(key.scope()) == null) {
      scopes.findOrOpen(key.scope()).window.follow(frame.cursor());
    }
    if (status == Status.UNSPECIFIED) {
      return;
    }
    ReceivedEntity entity = entity(key);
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
      lose(entity, session.peer().confirmsAborts() ? Status.FAILED : status, reason);
    } else if (status == Status.DEHYDRATING && !entity.phase().isDispatched()) {
      manifestOf(entity);
      parents.adoptOrphans();
      dispatch(entity);
    } else if (status == Status.REHYDRATING
        && entity.manifest != null
        && !session.peer().sealsScopes()) {
      entity.manifest.sealAsItStands();
    }
  }

  public void onSeal(Frame.Seal seal) {
    ReceivedEntity parent = entity(seal.parent());
    if (parent != null && (parent.isParent() || !parent.phase().isDispatched())) {
      AssemblyManifest manifest = manifestOf(parent);
      if (seal.count() > 0) {
        manifest.adopt(scopes.findOrOpen(seal.scope()));
      }
      manifest.seal(seal.count(), seal.count() > 0);
    }
  }

  AssemblyManifest manifestOf(ReceivedEntity parent) {
    if (parent.manifest == null) {
      parent.manifest = new AssemblyManifest(parent, this);
    }
    return parent.manifest;
  }

  /** Hands an entity to the application, if nothing holds it back any more. */
  void dispatch(ReceivedEntity entity) {
    PayloadAssembly assembly = entity.assembly;
    if (!entity.phase().awaitsDispatch() || assembly == null || !assembly.isWhole()) {
      return;
    }
    Consumer<ReceivedEntity> taker =
        entity.parentManifest == null ? application::onEntity : entity.parentManifest.handler();
    if (taker == null || mayStillBecomeParent(entity) || checkpoints.holdsBack(entity)) {
      return;
    }
    entity.enter(Phase.DISPATCHED);
    working += entity.isParent() ? 0 : 1;
    try {
      taker.accept(entity);
    } catch (RuntimeException e) {
      refuse(entity, e);
    }
  }

  /** The status that marks a plain peer's parent travels apart from it, and may be behind. */
  private boolean mayStillBecomeParent(ReceivedEntity entity) {
    if (session.peer().marksParents()
        || entity.isParent()
        || entity.phase() == Phase.GRACE_OVER
        || entity.payload().length() > 0) {
      return false;
    }
    session.schedule(
        () -> {
          entity.enter(Phase.GRACE_OVER);
          dispatch(entity);
        },
        Limits.PARENT_GRACE);
    return true;
  }

  /** Sends a status that is not the last, after any that the table needs before it. */
  void report(ReceivedEntity entity, Status status, @Nullable ByteBuffer extension) {
    if (!entity.hasEnded() && entity.ownState != status) {
      if (status == Status.DEFERRED) {
        entity.enter(Phase.DEFERRED);
      }
      send(entity, status, extension, false);
    }
  }

  void complete(ReceivedEntity entity, Outcome outcome) {
    if (entity.manifest != null && !entity.manifest.isResolved()) {
      lose(entity, Status.FAILED, new StreamException("it was not read to its end"));
    } else if (!entity.hasEnded()) {
      resolve(
          entity,
          entity.enter(Phase.ENDED),
          Status.COMPLETE,
          outcome.equals(Outcome.DONE) ? null : outcome);
    }
  }

  void refuse(ReceivedEntity entity, Throwable reason) {
    session.providers().counters().increment("pipestream.entities.refused");
    lose(entity, Status.FAILED, reason);
  }

  private void refuseDamaged(ReceivedEntity entity, Throwable reason) {
    if (!(reason instanceof StreamException)) {
      throw new IllegalStateException("cannot take the payload of entity " + entity.key, reason);
    }
    if (!entity.hasEnded()) {
      refuse(entity, reason);
    }
  }

  /** Ends an entity without success, after all its descendants. */
  void lose(ReceivedEntity entity, Status status, Throwable reason) {
    if (entity.hasEnded()) {
      return;
    }
    Phase last = entity.enter(Phase.ENDED);
    entity.aborted().complete(reason);
    if (entity.manifest != null) {
      for (ReceivedEntity child : entity.manifest.abandon(reason)) {
        lose(child, child.ownState == Status.PENDING ? Status.SKIPPED : Status.FAILED, reason);
      }
    }
    if (last.awaitsDispatch() && entity.parentManifest == null) {
      application.onDamaged(entity, reason);
    }
    Outcome outcome = Outcome.failed(reason, false);
    resolve(entity, last, lastStatus(entity, status), outcome);
    // Placing an entity can find a violation, which must not cut the closing of a session short.
    if (session.loss() == null) {
      parents.adoptOrphans();
    }
  }

  private Status lastStatus(ReceivedEntity entity, Status wanted) {
    if (session.agreed().layer() < 2) {
      return Status.FAILED;
    }
    // After a FAILED with retries left, the peer could not know that none follows.
    boolean retryExpected =
        entity.ownState == Status.FAILED
            || (!session.peer().exchangesOutcomes()
                && entity.retries < entity.policy().maxRetries());
    boolean reachable = wanted != Status.SKIPPED || entity.ownState.mayBecome(wanted);
    return !reachable || (wanted == Status.FAILED && retryExpected) ? Status.ABANDONED : wanted;
  }

  private void resolve(
      ReceivedEntity entity, Phase last, Status status, @Nullable Outcome outcome) {
    live--;
    working -= last.isDispatched() && !entity.isParent() ? 1 : 0;
    parents.forget(entity);
    entity.ended().complete(null);
    if (entity.assembly != null) {
      entity.assembly.close();
    }
    if (session.loss() != null) {
      return;
    }
    ReceivedScope scope = entity.scope;
    send(entity, status, session.extension(outcome), scope.window.resolve(entity.key.id()));
    scope.counts.add(entity.key.id(), status, last == Phase.DEFERRED);
    if (entity.peerState != Status.PENDING) {
      lastWords.put(entity.key, entity.peerState);
    }
    if (entity.parentManifest != null) {
      entity.parentManifest.onEnded(entity, last == Phase.DEFERRED);
      entity.parentManifest.update();
    }
    scopes.settle(scope);
    if (entity.manifest != null && entity.manifest.scope() != null) {
      scopes.settle(entity.manifest.scope());
    }
  }

  private void send(
      ReceivedEntity entity, Status status, @Nullable ByteBuffer extension, boolean cursorMoved) {
    if (!entity.ownState.mayBecome(status) && status != Status.PROCESSING) {
      send(entity, Status.PROCESSING, null, false);
    }
    entity.ownState = status;
    long cursor = cursorMoved ? entity.scope.window.cursor() : 0;
    session.send(new StatusFrame(status, entity.key, entity.scope.depth, cursor, extension));
  }

  /** Rehydrates the parents that wait for nothing more, and opens what that satisfies. */
  public void advance() {
    for (AssemblyManifest ready = readiness.pollReady();
        ready != null;
        ready = readiness.pollReady()) {
      ready.resolve();
    }
    checkpoints.advance();
  }

  public void onClosed(Throwable loss) {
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
  private @Nullable ReceivedEntity entity(EntityKey key) {
    boolean closed = key.scope() != 0 && scopes.parentOfClosed(key.scope()) != null;
    return closed ? null : admit(scopes.findOrOpen(key.scope()), key);
  }

  private @Nullable ReceivedEntity admit(ReceivedScope scope, EntityKey key) {
    if (!EntityIds.isValid(key.id())) {
      throw ErrorCode.ENTITY_INVALID.because("entity id " + key.id() + " is reserved");
    }
    ReceivedEntity known = scope.window.get(key.id());
    if (known != null || scope.window.isResolved(key.id())) {
      return known;
    }
    if (!scope.window.fits(key.id()) || live >= Limits.MAX_LIVE_ENTITIES) {
      throw ErrorCode.WINDOW_EXCEEDED.because("entity " + key + " lies outside the window");
    }
    if (scope.id != 0 && scope.window.count() >= session.agreed().maxEntitiesPerScope()) {
      throw ErrorCode.ENTITY_TOO_LARGE.because("scope " + scope.id + " has too many entities");
    }
    var entity = new ReceivedEntity(session, this, key, scope);
    scope.window.add(key.id(), entity);
    live++;
    return entity;
  }
}
