package dev.sluice.protocol.pipestream.internal.session;

import static java.util.Objects.requireNonNull;

import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A scope whose ids this side assigns: its half of scope 0, or the children of one parent. */
final class OutboundScope {
  final @Nullable Outgoing parent;

  /** Entities that wait for an id. */
  final Deque<Outgoing> queue = new ArrayDeque<>();

  final CompletableFuture<Void> closed = new CompletableFuture<>();
  long id;
  int depth;
  boolean sealed;
  boolean sealSent;

  /** Absent until the parent has an id. */
  @Nullable IdWindow<Outgoing> window;

  @Nullable Tally tally;

  OutboundScope(@Nullable Outgoing parent) {
    this.parent = parent;
  }

  IdWindow<Outgoing> window() {
    return requireNonNull(window);
  }

  EntityKey parentKey() {
    return requireNonNull(requireNonNull(parent).key);
  }
}
