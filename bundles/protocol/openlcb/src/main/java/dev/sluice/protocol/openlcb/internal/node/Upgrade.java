package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.protocol.openlcb.MemorySpace;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.CompletableFuture;

/** The firmware image that grows between a freeze and an unfreeze. */
final class Upgrade {
  /** Also read by the storage thread. */
  volatile boolean active;

  /** Stays failed after a failed write, until the loader starts again at address 0. */
  private CompletableFuture<ByteArrayOutputStream> image = empty();

  void begin() {
    active = true;
    image = empty();
  }

  void end() {
    active = false;
    image = empty();
  }

  CompletableFuture<Void> write(long address, CompletableFuture<byte[]> arriving) {
    image =
        (address == 0 ? empty() : image)
            .thenCombine(
                arriving,
                (before, data) -> {
                  if (address != before.size() || address + data.length > MemorySpace.LIMIT) {
                    throw new Refusal("firmware is written in order", Refusal.OUT_OF_BOUNDS);
                  }
                  before.writeBytes(data);
                  return before;
                });
    return image.thenRun(() -> {});
  }

  /** The image, unless a write has failed or is still under way. */
  CompletableFuture<byte[]> image() {
    return image.isDone()
        ? image.thenApply(ByteArrayOutputStream::toByteArray)
        : failedFuture(new Refusal("the image is incomplete", Refusal.CORRUPT_FIRMWARE));
  }

  private static CompletableFuture<ByteArrayOutputStream> empty() {
    return completedFuture(new ByteArrayOutputStream());
  }
}
