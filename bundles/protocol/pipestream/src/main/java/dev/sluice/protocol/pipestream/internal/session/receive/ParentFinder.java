package dev.sluice.protocol.pipestream.internal.session.receive;

import static java.util.Objects.requireNonNull;

import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamException;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds each entity's parent, and holds the children that overtook theirs. */
final class ParentFinder {
  private final SessionContext session;
  private final EntityReceiver receiver;
  private final Set<ReceivedEntity> orphans = new LinkedHashSet<>();

  ParentFinder(SessionContext session, EntityReceiver receiver) {
    this.session = session;
    this.receiver = receiver;
  }

  /** Places an entity whose first header has come, and then any that waited for it. */
  void place(ReceivedEntity entity) {
    if (link(entity)) {
      adoptOrphans();
      return;
    }
    if (orphans.size() >= Limits.MAX_LIVE_ENTITIES / 4) {
      throw ErrorCode.SCOPE_INVALID.because("too many children wait for their parents");
    }
    orphans.add(entity);
    session.hold(
        () -> orphans.contains(entity), "the parent of entity " + entity.key + " never came");
  }

  void adoptOrphans() {
    for (boolean progress = !orphans.isEmpty(); progress; ) {
      progress = false;
      for (ReceivedEntity orphan : List.copyOf(orphans)) {
        if (orphans.contains(orphan) && link(orphan)) {
          orphans.remove(orphan);
          receiver.dispatch(orphan);
          progress = true;
        }
      }
    }
  }

  void forget(ReceivedEntity entity) {
    orphans.remove(entity);
  }

  /** Tells whether the matter is settled, for good or ill. */
  private boolean link(ReceivedEntity entity) {
    EntityHeader header = requireNonNull(entity.header);
    if (header.parentId() == 0) {
      if (entity.scope.manifest != null) {
        throw ErrorCode.SCOPE_INVALID.because("entity " + entity.key + " does not name its parent");
      }
      settle(entity, entity.scope.id == 0 ? 0 : 1);
      return true;
    }
    ReceivedScope home = parentScope(entity, header);
    ReceivedEntity parent = home == null ? null : home.window.get(header.parentId());
    if (parent == entity) {
      throw ErrorCode.ENTITY_INVALID.because("entity " + entity.key + " is its own parent");
    }
    if (parent == null
        ? isGone(home, header)
        : parent.phase().isDispatched() && !parent.isParent()) {
      entity.scope.placed = true;
      receiver.lose(entity, Status.FAILED, ErrorCode.SCOPE_INVALID.because("its parent has ended"));
      return true;
    }
    if (parent == null || !parent.phase().isInTree()) {
      return false;
    }
    adopt(parent, entity);
    return true;
  }

  private void adopt(ReceivedEntity parent, ReceivedEntity child) {
    AssemblyManifest manifest = receiver.manifestOf(parent);
    if (child.scope == parent.scope) {
      if (parent.parentManifest != null && parent.parentManifest.parent().scope == parent.scope) {
        throw ErrorCode.DEPTH_EXCEEDED.because("one scope holds only one level of children");
      }
      child.enter(Phase.PLACED);
    } else if (child.scope.id == 0 || parent.scope.isWithin(child.scope)) {
      throw ErrorCode.SCOPE_INVALID.because("entity " + child.key + " lies above its parent");
    } else {
      manifest.adopt(child.scope);
      settle(child, parent.scope.depth + 1);
    }
    try {
      manifest.add(child, session.limits().childrenPerMib());
      manifest.update();
      receiver.dispatch(parent);
    } catch (PipeStreamException tooMany) {
      receiver.refuse(parent, tooMany);
    }
  }

  private void settle(ReceivedEntity entity, int depth) {
    session.requireDepth(depth);
    entity.scope.depth = depth;
    entity.scope.placed = true;
    entity.enter(Phase.PLACED);
  }

  private boolean isGone(@Nullable ReceivedScope home, EntityHeader header) {
    OptionalLong named = header.envelope().number(Envelope.PARENT_SCOPE);
    return home != null
        ? home.window.isResolved(header.parentId())
        : named.isPresent() && receiver.scopes().parentOfClosed(named.getAsLong()) != null;
  }

  /** The draft's {@code parent-id} is local to a scope that it does not name. */
  private @Nullable ReceivedScope parentScope(ReceivedEntity entity, EntityHeader header) {
    ReceivedScopes scopes = receiver.scopes();
    OptionalLong named = header.envelope().number(Envelope.PARENT_SCOPE);
    if (named.isPresent()) {
      return scopes.find(named.getAsLong());
    }
    if (entity.scope.id == 0) {
      return entity.scope;
    }
    if (entity.scope.manifest != null) {
      return entity.scope.manifest.parent().scope;
    }
    List<ReceivedScope> candidates =
        scopes.all().stream()
            .filter(scope -> scope != entity.scope)
            .filter(scope -> awaitsChildren(scope.window.get(header.parentId())))
            .toList();
    if (candidates.size() > 1) {
      throw ErrorCode.SCOPE_INVALID.because("the parent of entity " + entity.key + " is ambiguous");
    }
    ReceivedEntity inRoot = scopes.root().window.get(header.parentId());
    boolean rootMayBeIt = inRoot != null && !inRoot.isParent();
    return candidates.isEmpty() ? (rootMayBeIt ? scopes.root() : null) : candidates.get(0);
  }

  private static boolean awaitsChildren(@Nullable ReceivedEntity entity) {
    return entity != null && entity.manifest != null && entity.manifest.scope() == null;
  }
}
