package dev.sluice.protocol.pimp.internal.client;

import dev.sluice.api.stream.ByteStream;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Writes one stream as one job: {@link #write}, if there is a stream, and then {@link #end}. */
public interface JobWriter {
  /** Writes the metadata and the data, and leaves the job open. */
  CompletableFuture<Void> write(ByteStream stream);

  /** Writes the final chunk. After a failure that is an error chunk, and the result fails too. */
  CompletableFuture<Void> end(@Nullable Throwable failure);
}
