package dev.sluice.protocol.pipestream.internal.session.send;

import static java.util.Objects.requireNonNull;

import dev.sluice.protocol.pipestream.internal.session.shared.IdWindow;
import dev.sluice.protocol.pipestream.internal.session.shared.StatusCounts;
import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A scope whose ids this side assigns: its half of scope 0, or the children of one parent. */
final class SentScope {
  final @Nullable SentEntity parent;

  /** Entities that wait for an id. */
  final Deque<SentEntity> queue = new ArrayDeque<>();

  final CompletableFuture<Void> closed = new CompletableFuture<>();
  long id;
  int depth;
  boolean sealed;
  boolean sealSent;

  /** Absent until the parent has an id. */
  @Nullable IdWindow<SentEntity> window;

  @Nullable StatusCounts counts;

  SentScope(@Nullable SentEntity parent) {
    this.parent = parent;
  }

  IdWindow<SentEntity> window() {
    return requireNonNull(window);
  }

  EntityKey parentKey() {
    return requireNonNull(requireNonNull(parent).key);
  }
}
