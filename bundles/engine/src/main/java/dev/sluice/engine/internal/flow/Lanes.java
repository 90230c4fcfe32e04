package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.Futures;
import java.util.concurrent.CompletableFuture;

/** Where the parts of one split are processed: on this node's cores, or on workers. */
interface Lanes {

  CompletableFuture<Void> run(
      Part part, PartSource.Piece piece, Metadata metadata, Execution attempt);

  /** Whether they can read from a {@link Stored#location} by themselves. */
  default CompletableFuture<Boolean> reach(String location) {
    return completedFuture(false);
  }

  /** Called once every part has ended. */
  default CompletableFuture<Void> finish() {
    return Futures.DONE;
  }

  default void cancel(Throwable reason) {}
}
