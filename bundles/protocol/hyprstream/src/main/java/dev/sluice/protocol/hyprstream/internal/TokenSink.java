package dev.sluice.protocol.hyprstream.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.OutageException;
import dev.sluice.protocol.hyprstream.EphemeralKey;
import dev.sluice.protocol.hyprstream.Publisher;
import dev.sluice.protocol.hyprstream.internal.exchange.Exchange;
import dev.sluice.protocol.hyprstream.internal.wire.Payloads;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;

/** Publishes each stream under fresh keys. It is committed when the subscriber's own sink is. */
record TokenSink(
    String endpoint, Crypto crypto, Exchange exchange, End<Publisher> publishers, Duration timeout)
    implements Sink {
  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return Async.attempt(() -> meet(stream)).whenComplete(ByteStreams.cancelOnFailure(stream));
  }

  @Override
  public void close() {
    exchange.close();
  }

  private CompletableFuture<Void> meet(ByteStream stream) {
    EphemeralKey key = EphemeralKey.generate(crypto);
    Instant deadline = Instant.now().plus(timeout);
    return exchange
        .answer(key.publicKey(), () -> Instant.now().isAfter(deadline))
        .thenApply(
            found ->
                found.orElseThrow(
                    () ->
                        new OutageException(
                            "no subscriber offered a key for %s in %d s; start one with the same name and store, or swap keys with public-key= and peer-key="
                                .formatted(endpoint, timeout.toSeconds()),
                            null)))
        .thenCompose(
            peer ->
                Async.blocking(() -> publishers.open(key.agree(peer)))
                    .thenCompose(publisher -> publish(stream, publisher, peer)));
  }

  private CompletableFuture<Void> publish(ByteStream stream, Publisher publisher, String peer) {
    var result = new CompletableFuture<Void>();
    var deadline = new AtomicReference<>(Instant.MAX);
    CompletableFuture<Void> confirmed =
        exchange.outcome(peer, () -> result.isDone() || Instant.now().isAfter(deadline.get()));
    CompletableFuture<Void> sent = send(stream, publisher);
    sent.thenRun(() -> deadline.set(Instant.now().plus(timeout)));
    sent.runAfterBoth(confirmed, () -> result.complete(null));
    for (CompletableFuture<Void> part : List.of(sent, confirmed, publisher.finished())) {
      part.whenComplete(
          (unused, failure) -> {
            if (failure != null) {
              result.completeExceptionally(failure);
            }
          });
    }
    return result;
  }

  /**
   * A failure is passed on only once it has left, or has had a moment to: the process may be about
   * to end.
   */
  private static CompletableFuture<Void> send(ByteStream stream, Publisher publisher) {
    var tokens = new Tokens();
    return publisher
        .send(Tokens.label(stream.metadata()))
        .thenCompose(
            unused ->
                Async.repeat(
                    () ->
                        stream
                            .read(Tokens.PIECE)
                            .thenCompose(
                                piece ->
                                    piece.isEmpty()
                                        ? completedFuture(false)
                                        : publisher
                                            .send(tokens.next(piece.get()))
                                            .thenApply(room -> true))))
        .thenCompose(
            unused -> {
              tokens.rest().ifPresent(publisher::send);
              return publisher.complete();
            })
        .exceptionallyCompose(
            failure ->
                publisher
                    .send(Payloads.failure(failure))
                    .exceptionally(alsoLost -> null)
                    .acceptEither(Async.after(Duration.ofSeconds(2)), unused -> {})
                    .thenCompose(unused -> failedFuture(failure)));
  }
}
