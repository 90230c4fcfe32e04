package dev.sluice.protocol.pipestream.internal.server;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.util.concurrent.CompletableFuture;

/** What is to be done with the bytes of an entity. */
@FunctionalInterface
interface Task {

  /** Runs once, and gives up if {@code stop} completes. */
  CompletableFuture<Outcome> run(ByteStream input, CompletableFuture<Throwable> stop);

  /** False once a run has sent something that another would send again. */
  default boolean isRepeatable() {
    return true;
  }
}
