package dev.sluice.engine.internal.flow;

import dev.sluice.api.stream.Metadata;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Runs parts on this node's cores. */
final class LocalLanes implements Lanes {
  /** About what it costs to hand a part to another thread and get it back. */
  private static final long HAND_OVER_NANOS = 5_000;

  private static final long SMALL_PART_BYTES = 4096;

  private final Stage body;
  private final Cores cores;

  /** Whether the last part was done sooner than that, so that the next had better stay here. */
  private volatile boolean trivial;

  LocalLanes(Stage body, Cores cores) {
    this.body = body;
    this.cores = cores;
  }

  @Override
  public CompletableFuture<Void> run(
      Part part, PartSource.Piece piece, Metadata metadata, Execution attempt) {
    Supplier<CompletableFuture<Void>> steps =
        () -> {
          long start = System.nanoTime();
          CompletableFuture<Void> done = body.run(piece.bytes().open(metadata), attempt);
          boolean quick = done.isDone() && System.nanoTime() - start < HAND_OVER_NANOS;
          if (quick != trivial) {
            trivial = quick;
          }
          return done;
        };
    return trivial && part.length() <= SMALL_PART_BYTES ? cores.enter(steps) : cores.start(steps);
  }
}
