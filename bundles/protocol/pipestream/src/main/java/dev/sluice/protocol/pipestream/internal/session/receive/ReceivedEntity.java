package dev.sluice.protocol.pipestream.internal.session.receive;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader;
import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.Policy;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An entity that the peer sent, as the application gets it: a leaf whose payload is whole and
 * verified, or a parent whose children follow. The application ends it exactly once.
 */
public final class ReceivedEntity {
  private final SessionContext session;
  private final EntityReceiver receiver;
  private final CompletableFuture<Throwable> aborted = new CompletableFuture<>();

  private final CompletableFuture<Void> ended = new CompletableFuture<>();

  final EntityKey key;
  final ReceivedScope scope;
  @Nullable EntityHeader header;
  @Nullable PayloadAssembly assembly;
  @Nullable AssemblyManifest manifest;

  @Nullable AssemblyManifest parentManifest;

  Status peerState = Status.PENDING;
  Status ownState = Status.PENDING;
  long retries;
  private Phase phase = Phase.UNPLACED;

  ReceivedEntity(
      SessionContext session, EntityReceiver receiver, EntityKey key, ReceivedScope scope) {
    this.session = session;
    this.receiver = receiver;
    this.key = key;
    this.scope = scope;
  }

  public EntityKey key() {
    return key;
  }

  public Envelope envelope() {
    return requireNonNull(header).envelope();
  }

  public Metadata metadata() {
    return envelope()
        .describe(() -> "entity-%s-%d-%d".formatted(session.tag(), key.scope(), key.id()));
  }

  /** Its own policy, or else its parent's. Below Layer 2 there is none. */
  public Policy policy() {
    Policy own = header == null || session.agreed().layer() < 2 ? null : envelope().policy();
    return own != null
        ? own
        : parentManifest != null ? parentManifest.parent().policy() : Policy.NONE;
  }

  public boolean isParent() {
    return manifest != null;
  }

  /** A leaf's bytes, which stay open until the entity ends. */
  public Payload payload() {
    return requireNonNull(assembly).payload();
  }

  /**
   * Takes a parent's children, on the link's thread. It must be called on that thread too.
   *
   * @return completes when every child has ended and the policy is met
   */
  public CompletableFuture<Void> children(Consumer<ReceivedEntity> handler) {
    receiver.report(this, Status.PROCESSING, null);
    receiver.report(this, Status.DEHYDRATING, null);
    return requireNonNull(manifest).open(handler);
  }

  /** Gives the reason if the entity ends in any way but COMPLETE. */
  public CompletableFuture<Throwable> aborted() {
    return aborted;
  }

  /** Completes when the entity has ended, in whatever way. */
  public CompletableFuture<Void> ended() {
    return ended;
  }

  public Optional<Envelope> parentEnvelope() {
    return Optional.ofNullable(parentManifest).map(manifest -> manifest.parent().envelope());
  }

  /** Reports PROCESSING, or one of the pauses of Layer 2. */
  public void report(Status status, @Nullable ByteBuffer extension) {
    session.execute(() -> receiver.report(this, status, extension));
  }

  /** Reports FAILED with a retry to follow. */
  public void willRetry(Throwable failure) {
    session.execute(
        () -> {
          retries++;
          receiver.report(this, Status.FAILED, session.extension(Outcome.failed(failure, true)));
        });
  }

  public void complete(Outcome outcome) {
    session.execute(() -> receiver.complete(this, outcome));
  }

  public void fail(Throwable reason) {
    end(Status.FAILED, reason);
  }

  /** Ends the entity as FAILED, SKIPPED or ABANDONED. */
  public void end(Status status, Throwable reason) {
    session.execute(() -> receiver.lose(this, status, StreamException.unwrap(reason)));
  }

  /** Completes or fails the entity as some work does. */
  public void endWith(CompletableFuture<?> work) {
    work.whenComplete(
        (unused, failure) -> {
          if (failure == null) {
            complete(Outcome.DONE);
          } else {
            fail(failure);
          }
        });
  }

  Phase phase() {
    return phase;
  }

  boolean hasEnded() {
    return phase == Phase.ENDED;
  }

  /** Moves on, unless the entity is further already, and gives the phase that it was in. */
  Phase enter(Phase next) {
    Phase former = phase;
    phase = next.compareTo(former) > 0 ? next : former;
    return former;
  }
}
