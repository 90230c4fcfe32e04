package dev.sluice.connector.search.internal;

import dev.sluice.api.endpoint.DocumentSink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Origin;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Writes to an embedded index, and closes it. */
record IndexSink(Index index, Function<ByteStream, CompletableFuture<Text>> reader)
    implements DocumentSink {

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return reader.apply(stream).thenCompose(text -> Async.run(() -> index.put(text)));
  }

  @Override
  public CompletableFuture<Void> keepOnly(Map<String, Set<Origin.Place>> documents) {
    return Async.run(() -> index.keepOnly(documents));
  }

  @Override
  public CompletableFuture<Void> rename(String from, String to) {
    return Async.run(() -> index.rename(from, to));
  }

  @Override
  public void close() {
    index.close();
  }
}
