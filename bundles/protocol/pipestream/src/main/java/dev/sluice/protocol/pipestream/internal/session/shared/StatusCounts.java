package dev.sluice.protocol.pipestream.internal.session.shared;

import static java.util.Objects.requireNonNull;

import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.MerkleTree;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import org.jspecify.annotations.Nullable;

/** How the entities of a scope have ended, as a digest states it (6.3). */
public final class StatusCounts {
  private @Nullable MerkleTree tree;
  private long processed;
  private long succeeded;
  private long failed;
  private long deferred;

  /** Without a tree it only counts. */
  public StatusCounts(@Nullable MerkleTree tree) {
    this.tree = tree;
  }

  public void add(long id, Status status, boolean wasDeferred) {
    processed++;
    succeeded += status == Status.COMPLETE ? 1 : 0;
    failed += status == Status.FAILED || status == Status.ABANDONED ? 1 : 0;
    deferred += wasDeferred ? 1 : 0;
    if (tree != null) {
      tree.add(id, status);
      if (tree.waiting() > Limits.MAX_HELD_CHILDREN) {
        tree = null;
      }
    }
  }

  public long processed() {
    return processed;
  }

  public long succeeded() {
    return succeeded;
  }

  public Frame.ScopeDigest digest(long scope) {
    return new Frame.ScopeDigest(
        scope, processed, succeeded, failed, deferred, requireNonNull(tree).root());
  }

  /** Peers may count a skipped entity as failed or not, so the root alone speaks for those. */
  public void verify(Frame.ScopeDigest claimed) {
    boolean agrees =
        claimed.processed() == processed
            && claimed.succeeded() == succeeded
            && claimed.failed() >= failed
            && claimed.failed() <= processed - succeeded
            && (processed == 0 || tree == null || tree.root().equals(claimed.merkleRoot()));
    if (!agrees) {
      throw ErrorCode.INTEGRITY_ERROR.because(
          "the digest of scope " + claimed.scope() + " does not match its statuses");
    }
  }
}
