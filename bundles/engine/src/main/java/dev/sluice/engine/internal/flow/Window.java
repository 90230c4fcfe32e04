package dev.sluice.engine.internal.flow;

import dev.sluice.kit.Futures;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;

/**
 * The parts of a split that have been read and whose results have not. It bounds both the
 * read-ahead and the reorder buffer. One thread at a time adds, and one removes.
 */
final class Window {
  private static final int PER_LANE = 3;

  // Small parts get a wider window and move in batches, so that threads take turns less often.
  private static final int WIDE = 256;
  private static final long WIDE_BYTES = 1 << 20;
  private static final int BATCH = 64;

  final Queue<Part> parts = new ConcurrentLinkedQueue<>();
  private final IntSupplier lanes;
  private volatile long added;
  private volatile long addedBytes;
  private volatile long removed;
  private volatile long removedBytes;
  private volatile CompletableFuture<Void> room = Futures.DONE;
  private volatile CompletableFuture<Void> news = Futures.DONE;

  Window(IntSupplier lanes) {
    this.lanes = lanes;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Each count has one writer.
  void add(Part part) {
    parts.add(part);
    addedBytes += part.length();
    if (++added % BATCH == 0) {
      announce();
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate")
  void remove(Part head) {
    parts.poll();
    removedBytes += head.length();
    removed++;
    if (!room.isDone() && hasRoomFor(BATCH)) {
      room.complete(null);
    }
  }

  boolean hasRoom() {
    return hasRoomFor(1);
  }

  /** Completes once it is worth reading on. */
  CompletableFuture<Void> room() {
    var next = new CompletableFuture<Void>();
    room = next;
    return hasRoomFor(BATCH) ? Futures.DONE : next;
  }

  /** Completes when the head may have changed, or at once if {@code ready} holds by now. */
  CompletableFuture<Void> news(BooleanSupplier ready) {
    var next = new CompletableFuture<Void>();
    news = next;
    return ready.getAsBoolean() ? Futures.DONE : next;
  }

  void announce() {
    news.complete(null);
  }

  private boolean hasRoomFor(int small) {
    long count = added - removed;
    return (count + small <= WIDE && addedBytes - removedBytes < WIDE_BYTES)
        || count < (long) PER_LANE * lanes.getAsInt();
  }
}
