package dev.sluice.protocol.hyprstream.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.hyprstream.EphemeralKey;
import dev.sluice.protocol.hyprstream.Subscriber;
import dev.sluice.protocol.hyprstream.internal.exchange.Exchange;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/** Offers a fresh key for each stream, and hands on what the publisher that answers it sends. */
final class TokenSource implements Source {
  private static final Logger LOG = System.getLogger(TokenSource.class.getName());

  private final String name;
  private final Crypto crypto;
  private final Exchange exchange;
  private final End<Subscriber> subscribers;
  private final Mode mode;
  private final int maxStreams;
  private final Map<String, CompletableFuture<?>> underWay = new ConcurrentHashMap<>();
  private final AtomicBoolean claimed = new AtomicBoolean();
  private final CompletableFuture<Void> closed = new CompletableFuture<>();

  TokenSource(
      String name,
      Crypto crypto,
      Exchange exchange,
      End<Subscriber> subscribers,
      Mode mode,
      int maxStreams) {
    this.name = name;
    this.crypto = crypto;
    this.exchange = exchange;
    this.subscribers = subscribers;
    this.mode = mode;
    this.maxStreams = maxStreams;
  }

  @Override
  public boolean yieldsMany() {
    return mode == Mode.CONTINUOUS;
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    if (!claimed.compareAndSet(false, true)) {
      return completedFuture(null);
    }
    CompletableFuture<Void> offers = Async.repeat(() -> next(downstream));
    return offers
        .exceptionally(failure -> null)
        .thenCompose(unused -> Async.all(underWay.values()))
        .thenCompose(
            unused ->
                Async.blocking(
                    () -> {
                      exchange.close();
                      return offers;
                    }))
        .thenCompose(Function.identity());
  }

  @Override
  public void close() {
    closed.complete(null);
    if (claimed.compareAndSet(false, true)) {
      exchange.close();
    }
  }

  private CompletableFuture<Boolean> next(Sink downstream) {
    if (underWay.size() >= maxStreams) {
      return Async.after(Exchange.POLL).thenApply(unused -> !closed.isDone());
    }
    EphemeralKey key = EphemeralKey.generate(crypto);
    return exchange
        .offer(key.publicKey(), closed::isDone)
        .thenCompose(
            peer -> {
              if (peer.isEmpty()) {
                return completedFuture(false);
              }
              CompletableFuture<Void> stream = receive(key, peer.get(), downstream);
              if (mode == Mode.ONCE) {
                return stream.thenApply(unused -> false);
              }
              CompletableFuture<Void> settled =
                  stream.exceptionally(
                      failure -> {
                        LOG.log(
                            Level.WARNING,
                            "hyprstream:{0}: {1}",
                            name,
                            StreamException.describe(failure));
                        return null;
                      });
              underWay.put(key.publicKey(), settled);
              settled.thenRun(() -> underWay.remove(key.publicKey()));
              return completedFuture(!closed.isDone());
            });
  }

  /** Fails only with what the sink does not know already. */
  private CompletableFuture<Void> receive(EphemeralKey key, String peer, Sink downstream) {
    CompletableFuture<Subscriber> subscribed =
        Async.blocking(() -> subscribers.open(key.agree(peer)));
    CompletableFuture<TokenStream> opened =
        subscribed.thenCompose(
            subscriber ->
                subscriber.receive().thenApply(first -> new TokenStream(subscriber, first, name)));
    if (mode == Mode.ONCE) {
      // Until its first payload, a stream is not known to anybody who could cancel it.
      subscribed.thenAcceptBoth(
          closed,
          (subscriber, unused) -> {
            if (!opened.isDone()) {
              subscriber.close();
            }
          });
    }
    return opened
        .thenCompose(downstream::write)
        .handle(
            (unused, failure) -> {
              subscribed.thenAccept(Subscriber::close);
              return exchange.report(key.publicKey(), failure);
            })
        .thenCompose(Function.identity())
        .thenCompose(unused -> opened.thenAccept(stream -> {}));
  }
}
