package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.engine.internal.plugin.Lease;
import java.util.concurrent.CompletableFuture;

/** A sink that keeps its connector until it is closed. */
record LeasedSink(Sink sink, Lease<?> lease) implements Sink {
  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return sink.write(stream);
  }

  @Override
  public void close() {
    try (lease) {
      sink.close();
    }
  }
}
