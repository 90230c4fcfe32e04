package dev.sluice.engine.internal;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes each stream to several sinks, at the pace of the slowest. If one fails, the write does.
 * All tees into the same sinks share one lock, {@code order}.
 */
record Tee(List<Sink> sinks, Object order) implements Sink {

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    List<StreamPipe> copies =
        sinks.stream().map(sink -> new StreamPipe(stream.metadata(), ByteStream.CREDIT)).toList();
    var firstFailure = new CompletableFuture<Throwable>();
    firstFailure.thenAccept(
        failure -> {
          copies.forEach(copy -> copy.stream().cancel(failure));
          stream.cancel(failure);
        });
    BiConsumer<Object, Throwable> watch =
        (unused, failure) -> {
          if (failure != null) {
            firstFailure.complete(StreamException.unwrap(failure));
          }
        };
    CompletableFuture<Void> written;
    // Sinks that take one stream at a time must all queue the streams in one order, or they
    // deadlock.
    synchronized (order) {
      written =
          all(
              IntStream.range(0, sinks.size())
                  .mapToObj(
                      i ->
                          Async.attempt(
                                  () ->
                                      sinks
                                          .get(i)
                                          .write(settlingWith(stream, copies.get(i).stream())))
                              .whenComplete(watch)));
    }
    ByteStreams.forEach(stream, chunk -> all(copies.stream().map(c -> c.write(chunk.duplicate()))))
        .thenRun(() -> copies.forEach(StreamPipe::complete))
        .whenComplete(watch);
    return written.exceptionallyCompose(failure -> failedFuture(firstFailure.getNow(failure)));
  }

  private static ByteStream settlingWith(ByteStream original, ByteStream copy) {
    return new ForwardingStream(copy) {
      @Override
      public CompletableFuture<Metadata> settledMetadata() {
        return original.settledMetadata();
      }
    };
  }

  private static CompletableFuture<Void> all(Stream<CompletableFuture<Void>> futures) {
    return Async.all(futures.toList());
  }
}
