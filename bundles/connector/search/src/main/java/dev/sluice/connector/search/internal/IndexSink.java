package dev.sluice.connector.search.internal;

import dev.sluice.api.endpoint.DocumentSink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Origin;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Writes to an embedded index, and closes it. */
final class IndexSink implements DocumentSink {
  private final Index index;
  private final Text.Reader reader;

  /**
   * A job has one source. One that is resumed may have nothing left to write, and so not say it.
   */
  private volatile @Nullable String source;

  IndexSink(Index index, Text.Reader reader) {
    this.index = index;
    this.reader = reader;
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return reader
        .read(stream)
        .thenCompose(
            text -> {
              source = text.source();
              return Async.run(() -> index.put(List.of(text), ""));
            });
  }

  @Override
  public CompletableFuture<Void> keepOnly(Map<String, Set<Origin.Place>> documents) {
    return Async.run(() -> index.keepOnly(source, documents));
  }

  @Override
  public CompletableFuture<Void> rename(String from, String to) {
    return Async.run(() -> index.rename(source, from, to));
  }

  @Override
  public void close() {
    index.close();
  }
}
