package dev.sluice.connector.file.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Hands the streams that are there at its start to a sink, in order and a few at a time. */
final class FileSource implements Source {
  static final int UNDER_WAY = 16;

  private final boolean many;
  private final Callable<List<Supplier<ByteStream>>> listing;
  private final List<CompletableFuture<?>> underWay = new ArrayList<>();
  private volatile boolean closed;

  /** Both the listing and its suppliers may block. */
  FileSource(boolean many, Callable<List<Supplier<ByteStream>>> listing) {
    this.many = many;
    this.listing = listing;
  }

  static FileSource of(Supplier<ByteStream> only) {
    return new FileSource(false, () -> List.of(only));
  }

  @Override
  public boolean yieldsMany() {
    return many;
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    return Async.blocking(listing)
        .thenApply(List::iterator)
        .thenCompose(
            streams ->
                Async.repeat(
                    () ->
                        room()
                            .thenCompose(
                                unused -> Async.blocking(() -> fill(streams, downstream)))))
        .thenCompose(unused -> CompletableFuture.allOf(snapshot()));
  }

  @Override
  public void close() {
    closed = true;
  }

  private CompletableFuture<?> room() {
    return underWay.size() < UNDER_WAY
        ? completedFuture(null)
        : CompletableFuture.anyOf(snapshot());
  }

  /** Starts as many streams as there is room for, and tells whether more are to come. */
  private boolean fill(Iterator<Supplier<ByteStream>> streams, Sink downstream) {
    underWay.removeIf(CompletableFuture::isDone);
    while (!closed && streams.hasNext() && underWay.size() < UNDER_WAY) {
      ByteStream stream = streams.next().get();
      underWay.add(
          Async.attempt(() -> downstream.write(stream))
              .exceptionally(
                  failure -> {
                    stream.cancel(failure);
                    return null;
                  }));
    }
    return !closed && streams.hasNext();
  }

  private CompletableFuture<?>[] snapshot() {
    return underWay.toArray(CompletableFuture<?>[]::new);
  }
}
