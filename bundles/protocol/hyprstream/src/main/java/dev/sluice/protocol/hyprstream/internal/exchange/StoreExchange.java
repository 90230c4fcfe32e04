package dev.sluice.protocol.hyprstream.internal.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.hyprstream.StreamPayload;
import dev.sluice.protocol.hyprstream.internal.wire.Payloads;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Swaps public keys through a store. Each offer is taken by exactly one publisher. A value is a
 * version byte and a text:
 *
 * <pre>
 * offer/NAME/KEY   nothing; renewed while the subscriber waits
 * answer/KEY       the publisher's key
 * outcome/KEY      nothing, or a failure's code, a space and its message
 * </pre>
 */
public record StoreExchange(Store store, String name) implements Exchange {
  private static final String VERSION = "\1";
  private static final Duration OFFER_LIFE = Duration.ofSeconds(3);
  private static final Duration REPLY_LIFE = Duration.ofMinutes(10);

  @Override
  public CompletableFuture<Optional<String>> offer(String ownKey, BooleanSupplier giveUp) {
    String offer = offers() + ownKey;
    String answer = "answer/" + ownKey;
    var renewAt = new AtomicReference<>(Instant.MIN);
    Supplier<CompletableFuture<Optional<String>>> attempt =
        () -> {
          Instant now = Instant.now();
          if (now.isBefore(renewAt.get())) {
            return read(answer);
          }
          renewAt.set(now.plus(OFFER_LIFE.dividedBy(3)));
          return store
              .commit(new Batch().expectAbsent(answer).put(offer, value(""), now.plus(OFFER_LIFE)))
              .thenCompose(unused -> read(answer));
        };
    // A publisher may answer just as we give up, so the last look follows the withdrawal.
    return Exchange.poll(attempt, giveUp)
        .thenCompose(unused -> store.commit(new Batch().delete(offer)))
        .thenCompose(unused -> read(answer));
  }

  @Override
  public CompletableFuture<Optional<String>> answer(String ownKey, BooleanSupplier giveUp) {
    return Exchange.poll(
        () ->
            store
                .list(offers(), offers(), 1, 1024)
                .thenCompose(
                    page ->
                        page.entries().isEmpty()
                            ? completedFuture(Optional.<String>empty())
                            : claim(page.entries().get(0), ownKey)),
        giveUp);
  }

  @Override
  public CompletableFuture<Void> report(String subscriberKey, @Nullable Throwable failure) {
    String text =
        Optional.ofNullable(failure)
            .map(Payloads::failure)
            .map(error -> error.code() + " " + error.message())
            .orElse("");
    return store
        .commit(
            new Batch()
                .delete("answer/" + subscriberKey)
                .put("outcome/" + subscriberKey, value(text), Instant.now().plus(REPLY_LIFE)))
        .thenAccept(unused -> {});
  }

  @Override
  public CompletableFuture<Void> outcome(String subscriberKey, BooleanSupplier giveUp) {
    return Exchange.poll(() -> read("outcome/" + subscriberKey), giveUp)
        .thenAccept(
            found -> {
              String[] words =
                  found
                      .orElseThrow(
                          () ->
                              new OutageException(
                                  "the subscriber did not confirm the stream in time", null))
                      .split(" ", 2);
              if (words.length == 2) {
                throw Payloads.exception(
                    "subscriber", new StreamPayload.Failure("", words[1], words[0], ""));
              }
            });
  }

  @Override
  public void close() {
    store.close();
  }

  private CompletableFuture<Optional<String>> claim(Store.Entry offer, String ownKey) {
    String peer = offer.key().substring(offers().length());
    String text = text(UTF_8.decode(offer.value()).toString());
    return store
        .commit(
            new Batch()
                .expect(offer.key(), value(text))
                .delete(offer.key())
                .put("answer/" + peer, value(ownKey), Instant.now().plus(REPLY_LIFE)))
        .thenApply(
            outcome -> outcome == Store.Outcome.COMMITTED ? Optional.of(peer) : Optional.empty());
  }

  private CompletableFuture<Optional<String>> read(String key) {
    return store.get(key).thenApply(found -> found.map(bytes -> text(new String(bytes, UTF_8))));
  }

  private String offers() {
    return "offer/" + name + "/";
  }

  private static byte[] value(String text) {
    return (VERSION + text).getBytes(UTF_8);
  }

  private static String text(String value) {
    if (!value.startsWith(VERSION)) {
      throw new StreamException("the other end exchanges keys in a newer format; upgrade Sluice");
    }
    return value.substring(VERSION.length());
  }
}
