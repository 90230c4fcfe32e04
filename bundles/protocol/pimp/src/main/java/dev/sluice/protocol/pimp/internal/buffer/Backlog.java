package dev.sluice.protocol.pimp.internal.buffer;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.kit.Slots;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * What the readers that follow jobs have been given and not yet taken. While that is too much, none
 * gets more from the store, and those that have stalled are cut off, to resume when they can.
 */
final class Backlog {
  /** Less than this is not counted, since the limit on connections bounds it. */
  private static final int SMALL = 8 * 1024;

  private static final int READS = 16;
  private static final Duration STALLED = Duration.ofSeconds(1);
  private static final Duration LOOK_AGAIN = Duration.ofMillis(50);

  private record Held(int bytes, long since) {}

  private final long budget;
  private final Slots reads = new Slots(() -> READS);
  private final Map<ByteStream, Held> held = new LinkedHashMap<>();
  private long total;

  Backlog(long budget) {
    this.budget = budget;
  }

  /** Reads from the store once there is room. */
  <T> CompletableFuture<T> admit(Supplier<CompletableFuture<T>> read) {
    return reads.run(
        () ->
            Async.repeat(
                    () ->
                        makeRoom()
                            ? completedFuture(false)
                            : Async.after(LOOK_AGAIN).thenApply(unused -> true))
                .thenCompose(unused -> read.get()));
  }

  /**
   * Notes that a reader has moved, and what it now keeps in memory. Tells whether that is counted.
   */
  synchronized boolean note(ByteStream reader, int bytes) {
    Held before = held.remove(reader);
    total -= before == null ? 0 : before.bytes();
    if (bytes > SMALL) {
      held.put(reader, new Held(bytes, System.nanoTime()));
      total += bytes;
    }
    return bytes > SMALL;
  }

  private boolean makeRoom() {
    while (true) {
      ByteStream stalled;
      synchronized (this) {
        if (total < budget) {
          return true;
        }
        Map.Entry<ByteStream, Held> oldest = held.entrySet().iterator().next();
        if (System.nanoTime() - oldest.getValue().since() < STALLED.toNanos()) {
          return false;
        }
        stalled = oldest.getKey();
        note(stalled, 0);
      }
      stalled.cancel(new CancelledException("the reader has stalled, and others need the memory"));
    }
  }
}
