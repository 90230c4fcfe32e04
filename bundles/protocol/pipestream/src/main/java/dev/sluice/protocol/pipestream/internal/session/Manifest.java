package dev.sluice.protocol.pipestream.internal.session;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.route.CompletionPolicy;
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
final class Manifest {
  private static final long UNKNOWN = Long.MAX_VALUE;

  private final Incoming parent;
  private final Inbound inbound;
  private final ReadinessQueue.Node<Manifest> place;
  private final Set<Incoming> live = new LinkedHashSet<>();
  private final CompletableFuture<Void> rehydrating = new CompletableFuture<>();
  private Tally tally = new Tally(null);
  private @Nullable InboundScope scope;
  private @Nullable Consumer<Incoming> handler;
  private long expected = UNKNOWN;
  private boolean awaitsDigest;
  private long children;
  private long bytes;
  private @Nullable Throwable firstLoss;

  Manifest(Incoming parent, Inbound inbound) {
    this.parent = parent;
    this.inbound = inbound;
    this.place = inbound.readiness().insert(this);
  }

  Incoming parent() {
    return parent;
  }

  @Nullable InboundScope scope() {
    return scope;
  }

  /** Where the children go, once the application has taken the parent. */
  @Nullable Consumer<Incoming> handler() {
    return handler;
  }

  CompletableFuture<Void> open(Consumer<Incoming> taker) {
    handler = taker;
    List.copyOf(live).forEach(inbound::dispatch);
    update();
    return rehydrating;
  }

  /** Ties the parent to its one child scope, whose tally then speaks for the children. */
  void adopt(InboundScope childScope) {
    if ((scope != null && scope != childScope)
        || (childScope.manifest != null && childScope.manifest != this)) {
      throw ErrorCode.SCOPE_INVALID.because(
          "scope %d is not the one child scope of entity %s".formatted(childScope.id, parent.key));
    }
    scope = childScope;
    childScope.manifest = this;
    tally = childScope.tally;
  }

  /** Takes a child, or throws what fails the parent. */
  void add(Incoming child, int childrenPerMib) {
    child.family = this;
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

  void onEnded(Incoming child) {
    live.remove(child);
    firstLoss = firstLoss != null ? firstLoss : child.aborted().getNow(null);
    if (scope == null) {
      tally.add(child.key.id(), child.ownState, child.deferred);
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
      seal(tally.processed() + (scope == null ? live.size() : scope.window.liveCount()), false);
    }
  }

  void update() {
    if (handler != null && tally.succeeded() < tally.processed() && toleratesNoLoss()) {
      parent.fail(
          firstLoss != null ? firstLoss : ErrorCode.PROCESSING_FAILED.because("a child failed"));
    } else if (expected != UNKNOWN && handler != null && !awaitsDigest) {
      inbound.readiness().decrease(place, expected - tally.processed());
    }
  }

  /** Judges the children by the policy, now that they have all ended. */
  void resolve() {
    if (parent.finished) {
      return;
    }
    // The parts of a scatter lie on many connections, so only their sender can judge them.
    boolean scatter = parent.envelope().hasRole(Envelope.SCATTER);
    CompletionPolicy policy = parent.policy().completion();
    if (scatter || policy.accepts(tally.succeeded(), tally.processed())) {
      inbound.report(parent, Status.REHYDRATING, null);
      rehydrating.complete(null);
    } else {
      parent.fail(
          ErrorCode.PROCESSING_FAILED.because(
              "%d of %d children succeeded, too few for %s"
                  .formatted(tally.succeeded(), tally.processed(), policy)));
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
  List<Incoming> abandon(Throwable reason) {
    rehydrating.completeExceptionally(reason);
    inbound.readiness().decrease(place, 0);
    return List.copyOf(live);
  }
}
