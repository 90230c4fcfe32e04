package dev.sluice.protocol.pipestream.internal.session.shared;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.wire.Draft02;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Capabilities;
import dev.sluice.protocol.pipestream.internal.wire.Frame.StatusFrame;
import dev.sluice.protocol.pipestream.internal.wire.MerkleTree;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.WholeChecksum;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A connection whose capabilities are agreed, as its sending and receiving sides see it. */
public interface SessionContext {
  Capabilities agreed();

  PeerProfile peer();

  Limits limits();

  Providers providers();

  Draft02 dialect();

  String address();

  /** Tells this connection from others, in the names of entities that have none. */
  String tag();

  /** Why the connection ended, if it has. */
  @Nullable Throwable loss();

  /** Runs a task on the link's thread. A violation that it throws closes the connection. */
  void execute(Runnable task);

  /** The same after a delay, unless the connection has ended by then. */
  void schedule(Runnable task, Duration delay);

  void send(Frame frame);

  LinkStream openStream();

  default void requireLayer(int layer, String what) {
    if (agreed().layer() < layer) {
      throw ErrorCode.LAYER_UNSUPPORTED.because(
          what + " needs Layer " + layer + ", which was not agreed");
    }
  }

  default void requireDepth(int depth) {
    if (depth > agreed().maxDepth()) {
      throw ErrorCode.DEPTH_EXCEEDED.because("scopes nest deeper than " + agreed().maxDepth());
    }
  }

  /** Closes the connection if something that came early is still waiting after a while. */
  default void hold(BooleanSupplier stillWaiting, String complaint) {
    if (!peer().alwaysSendsTheRest()) {
      schedule(
          () -> {
            if (stillWaiting.getAsBoolean()) {
              throw ErrorCode.SCOPE_INVALID.because(complaint);
            }
          },
          Limits.HOLD);
    }
  }

  /** An outcome as a status extension, for a peer that knows it. */
  default @Nullable ByteBuffer extension(@Nullable Outcome outcome) {
    return outcome == null || !peer().exchangesOutcomes() ? null : dialect().encodeOutcome(outcome);
  }

  default Optional<Outcome> outcome(StatusFrame frame) {
    return frame.extension() == null || !peer().exchangesOutcomes()
        ? Optional.empty()
        : Optional.of(dialect().decodeOutcome(frame.extension()));
  }

  default WholeChecksum newWholeChecksum() {
    return new WholeChecksum(providers().sha256(), peer().hashesChunksOnce());
  }

  default MerkleTree newTree() {
    return new MerkleTree(dialect(), providers().sha256());
  }

  /** Runs a task on the link's thread, and gives what it gives. It fails on a closed connection. */
  default <T> CompletableFuture<T> call(Supplier<CompletableFuture<T>> task) {
    var started = new CompletableFuture<CompletableFuture<T>>();
    execute(() -> started.complete(loss() != null ? failedFuture(loss()) : Async.attempt(task)));
    return started.thenCompose(result -> result);
  }
}
