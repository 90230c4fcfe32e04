package dev.sluice.protocol.pipestream.internal.session.receive;

import dev.sluice.protocol.pipestream.internal.session.shared.IdWindow;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.Recent;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
import dev.sluice.protocol.pipestream.internal.session.shared.StatusCounts;
import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The peer's open scopes, with the limits on them (10.3) and the checking of their digests. */
final class ReceivedScopes {
  private final SessionContext session;
  private final ReceivedScope root;
  private final Map<Long, ReceivedScope> open = new HashMap<>();

  /** The parent ids of scopes that have closed. */
  private final Recent<Long, Long> closed = new Recent<>();

  ReceivedScopes(SessionContext session, long firstId) {
    this.session = session;
    // Only a plain peer may digest scope 0.
    var counts = new StatusCounts(session.peer().digestsChildScopes() ? null : session.newTree());
    this.root = new ReceivedScope(0, new IdWindow<>(firstId, session.agreed().window()), counts);
    open.put(0L, root);
  }

  ReceivedScope root() {
    return root;
  }

  List<ReceivedScope> all() {
    return List.copyOf(open.values());
  }

  @Nullable ReceivedScope find(long id) {
    return id == 0 ? root : open.get(id);
  }

  @Nullable Long parentOfClosed(long id) {
    return closed.get(id);
  }

  ReceivedScope findOrOpen(long id) {
    ReceivedScope known = find(id);
    if (known != null) {
      return known;
    }
    session.requireLayer(1, "scope " + id);
    if (open.size() > Limits.MAX_OPEN_SCOPES) {
      throw ErrorCode.SCOPE_INVALID.because("too many scopes are open");
    }
    var window = new IdWindow<ReceivedEntity>(EntityIds.FIRST, session.agreed().window());
    var scope = new ReceivedScope(id, window, new StatusCounts(session.newTree()));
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
    ReceivedScope scope = findOrOpen(digest.scope());
    scope.digest = digest;
    if (scope.manifest != null) {
      scope.manifest.seal(digest.processed(), true);
    }
    settle(scope);
    if (scope.digest != null && !session.peer().alwaysSendsTheRest()) {
      session.schedule(() -> giveUpOnMissing(scope), Limits.HOLD);
    }
  }

  /** Checks a digest whose statuses are all in, and closes a scope that is through. */
  void settle(ReceivedScope scope) {
    Frame.ScopeDigest digest = scope.digest;
    AssemblyManifest manifest = scope.manifest;
    if (digest != null && Long.compareUnsigned(scope.counts.processed(), digest.processed()) >= 0) {
      scope.counts.verify(digest);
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
      if (manifest.parent().hasEnded()
          && !session.peer().digestsChildScopes()
          && scope.window.liveCount() == 0) {
        close(scope);
      }
    }
  }

  void close(ReceivedScope scope) {
    if (scope != root && open.remove(scope.id, scope)) {
      closed.put(scope.id, scope.parentId());
    }
  }

  /** A digest that counts entities which never came is wrong. */
  private void giveUpOnMissing(ReceivedScope scope) {
    if (scope.digest != null && scope.window.liveCount() > 0) {
      session.schedule(() -> giveUpOnMissing(scope), Limits.HOLD);
    } else if (scope.digest != null && scope.placed) {
      scope.counts.verify(scope.digest);
    }
  }
}
