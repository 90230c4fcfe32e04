package dev.sluice.protocol.pipestream.internal.session.receive;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.StatusCounts;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Policy;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An entry of the Assembly Manifest (9.2): one parent, and how far its children have got. */
final class AssemblyManifest {
  private static final long UNKNOWN = Long.MAX_VALUE;

  private final ReceivedEntity parent;
  private final EntityReceiver receiver;
  private final ReadinessQueue.Node<AssemblyManifest> place;
  private final Set<ReceivedEntity> live = new LinkedHashSet<>();
  private final CompletableFuture<Void> rehydrating = new CompletableFuture<>();
  private StatusCounts counts = new StatusCounts(null);
  private @Nullable ReceivedScope scope;
  private @Nullable Consumer<ReceivedEntity> handler;
  private long expected = UNKNOWN;
  private boolean awaitsDigest;
  private long children;
  private long bytes;
  private @Nullable Throwable firstLoss;

  AssemblyManifest(ReceivedEntity parent, EntityReceiver receiver) {
    this.parent = parent;
    this.receiver = receiver;
    this.place = receiver.readiness().insert(this);
  }

  ReceivedEntity parent() {
    return parent;
  }

  @Nullable ReceivedScope scope() {
    return scope;
  }

  /** Where the children go, once the application has taken the parent. */
  @Nullable Consumer<ReceivedEntity> handler() {
    return handler;
  }

  CompletableFuture<Void> open(Consumer<ReceivedEntity> taker) {
    handler = taker;
    List.copyOf(live).forEach(receiver::dispatch);
    update();
    return rehydrating;
  }

  /** Ties the parent to its one child scope, whose tally then speaks for the children. */
  void adopt(ReceivedScope childScope) {
    if ((scope != null && scope != childScope)
        || (childScope.manifest != null && childScope.manifest != this)) {
      throw ErrorCode.SCOPE_INVALID.because(
          "scope %d is not the one child scope of entity %s".formatted(childScope.id, parent.key));
    }
    scope = childScope;
    childScope.manifest = this;
    counts = childScope.counts;
  }

  /** Takes a child, or throws what fails the parent. */
  void add(ReceivedEntity child, int childrenPerMib) {
    child.parentManifest = this;
    live.add(child);
    children++;
    if (children > expected) {
      throw ErrorCode.ENTITY_INVALID.because("a child came after the last");
    }
    bytes += Math.max(0, requireNonNull(child.header).payloadLength());
    long mibs =
        Math.max(1, (bytes + requireNonNull(parent.header).payloadLength() + (1 << 20) - 1) >> 20);
    // The children of our own roles leave as they come, so they amplify nothing.
    if (parent.envelope().get(Envelope.ROLE).isEmpty()
        && children > Math.min(Limits.MAX_HELD_CHILDREN, mibs * childrenPerMib)) {
      throw ErrorCode.ENTITY_TOO_LARGE.because(
          "%d children are too many for %d MiB".formatted(children, mibs));
    }
  }

  void onEnded(ReceivedEntity child, boolean deferred) {
    live.remove(child);
    firstLoss = firstLoss != null ? firstLoss : child.aborted().getNow(null);
    if (scope == null) {
      counts.add(child.key.id(), child.ownState, deferred);
    }
  }

  /** Fixes the number of children. Until then, nothing is rehydrated. */
  void seal(long count, boolean digestFollows) {
    expected = count;
    awaitsDigest = digestFollows;
    update();
  }

  /** A plain splitter's REHYDRATING says that it has sent all that it will. */
  void sealAsItStands() {
    if (expected == UNKNOWN) {
      seal(counts.processed() + (scope == null ? live.size() : scope.window.liveCount()), false);
    }
  }

  void update() {
    if (handler != null && counts.succeeded() < counts.processed() && toleratesNoLoss()) {
      parent.fail(
          firstLoss != null ? firstLoss : ErrorCode.PROCESSING_FAILED.because("a child failed"));
    } else if (expected != UNKNOWN && handler != null && !awaitsDigest) {
      receiver.readiness().decrease(place, expected - counts.processed());
    }
  }

  /** Judges the children by the policy, now that they have all ended. */
  void resolve() {
    if (parent.hasEnded()) {
      return;
    }
    // The parts of a scatter lie on many connections, so only their sender can judge them.
    boolean scatter = parent.envelope().hasRole(Envelope.SCATTER);
    CompletionPolicy policy = parent.policy().completion();
    if (scatter || policy.accepts(counts.succeeded(), counts.processed())) {
      receiver.report(parent, Status.REHYDRATING, null);
      rehydrating.complete(null);
    } else {
      parent.fail(
          ErrorCode.PROCESSING_FAILED.because(
              "%d of %d children succeeded, too few for %s"
                  .formatted(counts.succeeded(), counts.processed(), policy)));
    }
  }

  private boolean toleratesNoLoss() {
    Policy policy = parent.policy();
    return parent.envelope().hasRole(Envelope.SEQUENCE)
        || (!parent.envelope().hasRole(Envelope.SCATTER)
            && policy.completion().mode() == CompletionPolicy.Mode.STRICT
            && policy.onFailure() != Policy.Action.SKIP);
  }

  boolean isResolved() {
    return rehydrating.isDone();
  }

  /** Leaves the queue, and gives the children that must end with the parent. */
  List<ReceivedEntity> abandon(Throwable reason) {
    rehydrating.completeExceptionally(reason);
    receiver.readiness().decrease(place, 0);
    return List.copyOf(live);
  }
}
