package dev.sluice.protocol.pipestream.internal.session.receive;

import dev.sluice.protocol.pipestream.internal.session.shared.IdWindow;
import dev.sluice.protocol.pipestream.internal.session.shared.StatusCounts;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import org.jspecify.annotations.Nullable;

/** A scope whose ids the peer assigns. It exists from the first frame or stream that names it. */
final class ReceivedScope {
  final long id;
  final IdWindow<ReceivedEntity> window;
  final StatusCounts counts;
  int depth;

  /** Whether an entity's header has placed the scope in the tree. */
  boolean placed;

  @Nullable AssemblyManifest manifest;

  /** A digest that overtook some of the statuses that it covers. */
  Frame.@Nullable ScopeDigest digest;

  ReceivedScope(long id, IdWindow<ReceivedEntity> window, StatusCounts counts) {
    this.id = id;
    this.window = window;
    this.counts = counts;
    this.placed = id == 0;
  }

  long parentId() {
    return manifest == null ? 0 : manifest.parent().key.id();
  }

  boolean isWithin(ReceivedScope outer) {
    return this == outer
        || outer.id == 0
        || (manifest != null && manifest.parent().scope.isWithin(outer));
  }
}
