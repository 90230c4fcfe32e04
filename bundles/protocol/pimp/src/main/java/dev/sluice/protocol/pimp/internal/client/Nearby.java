package dev.sluice.protocol.pimp.internal.client;

import dev.sluice.protocol.pimp.internal.wire.Envelope;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A job in a buffer of the sender's own process, which spares the sender requests and waiting. */
public interface Nearby {
  /** Stores chunks. After a failure the sender posts them, and so learns what to do about it. */
  CompletableFuture<?> write(List<Envelope> chunks);

  /** Gives the reason once the job is stopped or erased. Cancel the future to stop watching. */
  CompletableFuture<Throwable> halted();
}
