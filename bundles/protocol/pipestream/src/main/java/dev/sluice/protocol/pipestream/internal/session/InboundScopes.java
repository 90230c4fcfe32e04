package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The peer's open scopes, with the limits on them (10.3) and the checking of their digests. */
final class InboundScopes {
  private final Session session;
  private final InboundScope root;
  private final Map<Long, InboundScope> open = new HashMap<>();

  /** The parent ids of scopes that have closed. */
  private final Recent<Long, Long> closed = new Recent<>();

  InboundScopes(Session session, long firstId) {
    this.session = session;
    // Only a plain peer may digest scope 0.
    var tally = new Tally(session.isExtended() ? null : session.newTree());
    this.root = new InboundScope(0, new IdWindow<>(firstId, session.agreed().window()), tally);
    open.put(0L, root);
  }

  InboundScope root() {
    return root;
  }

  List<InboundScope> all() {
    return List.copyOf(open.values());
  }

  @Nullable InboundScope find(long id) {
    return id == 0 ? root : open.get(id);
  }

  @Nullable Long parentOfClosed(long id) {
    return closed.get(id);
  }

  InboundScope findOrOpen(long id) {
    InboundScope known = find(id);
    if (known != null) {
      return known;
    }
    session.requireLayer(1, "scope " + id);
    if (open.size() > Limits.MAX_OPEN_SCOPES) {
      throw ErrorCode.SCOPE_INVALID.because("too many scopes are open");
    }
    var window = new IdWindow<Incoming>(EntityIds.FIRST, session.agreed().window());
    var scope = new InboundScope(id, window, new Tally(session.newTree()));
    open.put(id, scope);
    closed.remove(id);
    session.hold(() -> !scope.placed && open.get(id) == scope, "scope " + id + " has no entities");
    return scope;
  }

  void onDigest(Frame.ScopeDigest digest) {
    if (find(digest.scope()) == null
        && (digest.processed() == 0 || closed.get(digest.scope()) != null)) {
      return;
    }
    InboundScope scope = findOrOpen(digest.scope());
    scope.digest = digest;
    if (scope.manifest != null) {
      scope.manifest.seal(digest.processed(), true);
    }
    settle(scope);
    if (scope.digest != null && !session.isExtended()) {
      session.schedule(() -> giveUpOnMissing(scope), Limits.HOLD);
    }
  }

  /** Checks a digest whose statuses are all in, and closes a scope that is through. */
  void settle(InboundScope scope) {
    Frame.ScopeDigest digest = scope.digest;
    Manifest manifest = scope.manifest;
    if (digest != null && Long.compareUnsigned(scope.tally.processed(), digest.processed()) >= 0) {
      scope.tally.verify(digest);
      scope.digest = null;
      if (scope != root && scope.window.liveCount() > 0) {
        throw ErrorCode.INTEGRITY_ERROR.because(
            "the digest of scope " + scope.id + " leaves entities out");
      }
      close(scope);
      if (manifest != null) {
        manifest.seal(digest.processed(), false);
      }
    } else if (manifest != null) {
      manifest.update();
      // A plain peer need not digest the scope of a parent that has ended.
      if (manifest.parent().finished && !session.isExtended() && scope.window.liveCount() == 0) {
        close(scope);
      }
    }
  }

  void close(InboundScope scope) {
    if (scope != root && open.remove(scope.id, scope)) {
      closed.put(scope.id, scope.parentId());
    }
  }

  /** A digest that counts entities which never came is wrong. */
  private void giveUpOnMissing(InboundScope scope) {
    if (scope.digest != null && scope.window.liveCount() > 0) {
      session.schedule(() -> giveUpOnMissing(scope), Limits.HOLD);
    } else if (scope.digest != null && scope.placed) {
      scope.tally.verify(scope.digest);
    }
  }
}
