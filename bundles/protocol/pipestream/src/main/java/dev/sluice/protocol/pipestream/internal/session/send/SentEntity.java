package dev.sluice.protocol.pipestream.internal.session.send;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
import dev.sluice.protocol.pipestream.internal.wire.ClaimCheck;
import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Frame.StatusFrame;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An entity that this side sends. It has no id until its scope's window has room. */
public final class SentEntity {
  private final SessionContext session;
  private final EntitySender sender;
  private final CompletableFuture<EntityKey> assigned = new CompletableFuture<>();
  private final CompletableFuture<Void> written = new CompletableFuture<>();
  private final CompletableFuture<Void> accepted = new CompletableFuture<>();
  private final CompletableFuture<Outcome> done = new CompletableFuture<>();
  private Consumer<StatusFrame> onYield = frame -> {};

  final @Nullable SentEntity parent;
  final Envelope envelope;
  final @Nullable SentScope children;
  @Nullable LongFunction<HashedPayload> first;
  @Nullable EntityKey key;
  @Nullable LinkStream writing;
  @Nullable Throwable failure;
  @Nullable ClaimCheck claim;
  Status peerState = Status.PENDING;

  long retries;

  SentEntity(
      SessionContext session,
      EntitySender sender,
      @Nullable SentEntity parent,
      Envelope envelope,
      LongFunction<HashedPayload> first) {
    this.session = session;
    this.sender = sender;
    this.parent = parent;
    this.envelope = envelope;
    this.first = first;
    this.children = envelope.get(Envelope.ROLE).isPresent() ? new SentScope(this) : null;
  }

  /** Hands the entity to the connection. What must hear of it first is attached before this. */
  public SentEntity send() {
    session.execute(() -> sender.submit(this));
    return this;
  }

  /** An entity for this parent's child scope, still to be {@link #send sent}. */
  public SentEntity child(Envelope envelope, HashedPayload payload) {
    return child(envelope, id -> payload);
  }

  /** The same, with a payload that is made from the entity's id, on the link's thread. */
  public SentEntity child(Envelope envelope, LongFunction<HashedPayload> payload) {
    return new SentEntity(session, sender, this, envelope, payload);
  }

  /** Sends a further chunk, once the one before has been written. */
  public CompletableFuture<Void> sendMore(HashedPayload chunk) {
    return session.call(() -> sender.write(this, chunk));
  }

  /** Says that this parent has no more children. Completes once they have all ended. */
  public CompletableFuture<Void> seal() {
    return session.call(() -> sender.seal(requireNonNull(children)));
  }

  /**
   * Completes once the receiver has settled the children sent so far, and all below them. It fails
   * if this parent has failed by then.
   */
  public CompletableFuture<Void> barrier() {
    return assigned
        .thenCompose(
            unused ->
                session.call(() -> unlessFailed(() -> sender.barrier(requireNonNull(children)))))
        .thenCompose(unused -> session.call(() -> unlessFailed(() -> completedFuture(null))));
  }

  /** Gives the entity and its descendants up, and tells the receiver why. */
  public void abort(Throwable reason) {
    session.execute(() -> sender.abort(this, StreamException.unwrap(reason)));
  }

  /**
   * The same for a failed write, whose true cause, such as a lost connection, may be just behind.
   */
  public void abortSoon(Throwable reason) {
    session.execute(() -> session.schedule(() -> abort(reason), Duration.ofMillis(100)));
  }

  /** Hears of each YIELDED, on the link's thread. */
  public void onYield(Consumer<StatusFrame> listener) {
    onYield = listener;
  }

  /** Completes on the link's thread, before the receiver can know of the entity. */
  public CompletableFuture<EntityKey> assigned() {
    return assigned;
  }

  /** Completes when the transport has taken the first chunk. */
  public CompletableFuture<Void> written() {
    return written;
  }

  /** Completes when the receiver has begun on the entity. */
  public CompletableFuture<Void> accepted() {
    return accepted;
  }

  /** Completes with COMPLETE, and fails with any other end. */
  public CompletableFuture<Outcome> done() {
    return done;
  }

  private CompletableFuture<Void> unlessFailed(Supplier<CompletableFuture<Void>> next) {
    return failure == null ? next.get() : failedFuture(failure);
  }

  void yielded(StatusFrame frame) {
    onYield.accept(frame);
  }

  boolean isResult() {
    return envelope.metadata().containsKey(Envelope.RESULT_OF);
  }

  /** Tells all who wait. The first reason stands. */
  void fail(Throwable reason) {
    if (failure == null) {
      failure = reason;
      first = null;
      Stream.of(done, assigned, written, accepted)
          .forEach(future -> future.completeExceptionally(reason));
    }
  }
}
