package dev.sluice.protocol.pimp.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.kit.Backoff;
import dev.sluice.protocol.pimp.internal.wire.Names;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import javax.net.ssl.SSLPeerUnverifiedException;

/** Makes requests, turns refusals into failures, and retries what may pass. */
final class Calls {
  private static final int MAX_REPLY = 64 * 1024;
  private static final Backoff PAUSES = new Backoff(Duration.ofMillis(100), Duration.ofSeconds(3));

  /** A server that has never answered is more likely mistyped than restarting. */
  private static final Duration FIRST_CONTACT = Duration.ofSeconds(5);

  /**
   * The body of a successful response.
   *
   * @param retried whether an earlier attempt may have had its effect
   */
  record Answer(ByteBuffer body, boolean retried) {}

  private final HttpHandler http;
  private final Wire wire;
  private volatile boolean answered;

  Calls(HttpHandler http, Wire wire) {
    this.http = http;
    this.wire = wire;
  }

  /** Sends a request once. The caller reads or cancels the body of a success. */
  CompletableFuture<HttpResponse> once(HttpRequest request, Optional<String> bearer) {
    HttpRequest signed =
        bearer.map(key -> request.withHeader("authorization", "Bearer " + key)).orElse(request);
    return Async.attempt(() -> http.handle(signed))
        .thenCompose(
            response -> {
              answered = true;
              return response.isSuccess() ? completedFuture(response) : refusal(request, response);
            });
  }

  /** Sends JSON, with backoff, until it is taken or refused or the patience is spent. */
  CompletableFuture<Answer> send(
      String method, URI url, Optional<String> bearer, byte[] json, Duration patience) {
    long start = System.nanoTime();
    var failures = new AtomicInteger();
    var answer = new CompletableFuture<Answer>();
    Function<Throwable, CompletableFuture<Boolean>> retry =
        failure -> {
          Duration left = patience(patience).minusNanos(System.nanoTime() - start);
          if (!isTransient(failure) || left.isNegative()) {
            return failedFuture(failure);
          }
          Duration pause =
              Collections.max(
                  List.of(
                      backoff(failures.getAndIncrement()), RefusedException.retryAfter(failure)));
          return Async.after(Collections.min(List.of(pause, left))).thenApply(unused -> true);
        };
    return Async.repeat(
            () ->
                once(HttpRequest.of(method, url).withBody(Wire.JSON, json), bearer)
                    .thenCompose(response -> response.bytes(MAX_REPLY))
                    .thenApply(
                        body ->
                            !answer.complete(new Answer(ByteBuffer.wrap(body), failures.get() > 0)))
                    .exceptionallyCompose(retry))
        .thenCompose(unused -> answer);
  }

  /** How long to go on trying, at most {@code wanted}. */
  Duration patience(Duration wanted) {
    return answered ? wanted : Collections.min(List.of(wanted, FIRST_CONTACT));
  }

  static boolean isTransient(Throwable failure) {
    Throwable cause = StreamException.unwrap(failure);
    if (cause instanceof RefusedException refused) {
      return refused.status() >= 500 || refused.status() == 408 || refused.status() == 429;
    }
    return cause instanceof IOException && !(cause instanceof SSLPeerUnverifiedException);
  }

  /** Doubles, with jitter so that the senders of a restarted buffer do not all return at once. */
  private static Duration backoff(int failures) {
    long most = PAUSES.after(failures).toMillis();
    return Duration.ofMillis(ThreadLocalRandom.current().nextLong(most / 2, most));
  }

  private CompletableFuture<HttpResponse> refusal(HttpRequest request, HttpResponse response) {
    long seconds =
        response
            .header("retry-after")
            .filter(text -> text.matches("\\d{1,6}"))
            .map(Long::parseLong)
            .orElse(0L);
    return response
        .bytes(MAX_REPLY)
        .thenApply(
            body ->
                ": " + Names.printable(wire.decode("a refusal", body).get("error", String.class)))
        .exceptionally(unexplained -> "")
        .thenApply(
            reason -> {
              throw new RefusedException(
                  "%s answered %d%s"
                      .formatted(request.uri().getAuthority(), response.status(), reason),
                  response.status(),
                  Duration.ofSeconds(seconds));
            });
  }
}
