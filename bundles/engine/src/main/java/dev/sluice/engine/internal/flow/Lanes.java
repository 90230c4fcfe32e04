package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Where the parts of one split are processed: on this node's cores, or on workers. */
sealed interface Lanes permits LimitedLanes, LocalLanes, RemoteLanes {

  /** How many parts may run at once. */
  int width();

  CompletableFuture<Void> run(
      Metadata metadata, Payload part, PartResults results, Execution execution);

  /** The workers behind these lanes, if there are any. Their number may change at any time. */
  default Optional<Workers.Scatter> workers() {
    return Optional.empty();
  }

  /** Called once every part has ended. */
  default CompletableFuture<Void> finish() {
    return completedFuture(null);
  }

  default void cancel(Throwable reason) {}
}
