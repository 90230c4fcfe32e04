package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.protocol.pipestream.internal.wire.Frame;
import org.jspecify.annotations.Nullable;

/** A scope whose ids the peer assigns. It exists from the first frame or stream that names it. */
final class InboundScope {
  final long id;
  final IdWindow<Incoming> window;
  final Tally tally;
  int depth;

  /** Whether an entity's header has placed the scope in the tree. */
  boolean placed;

  @Nullable Manifest manifest;

  /** A digest that overtook some of the statuses that it covers. */
  Frame.@Nullable ScopeDigest digest;

  InboundScope(long id, IdWindow<Incoming> window, Tally tally) {
    this.id = id;
    this.window = window;
    this.tally = tally;
    this.placed = id == 0;
  }

  long parentId() {
    return manifest == null ? 0 : manifest.parent().key.id();
  }

  boolean isWithin(InboundScope outer) {
    return this == outer
        || outer.id == 0
        || (manifest != null && manifest.parent().scope.isWithin(outer));
  }
}
