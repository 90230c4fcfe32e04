package dev.sluice.connector.webhook.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.kit.Backoff;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import javax.net.ssl.SSLPeerUnverifiedException;

/** One stream, posted until it is taken. Every attempt bears the same {@code Idempotency-Key}. */
final class Delivery {
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);
  private static final int MAX_REPLY_BYTES = 64 * 1024;
  private static final Pattern CONTENT_TYPE =
      Pattern.compile("[\\w.+-]+/[\\w.+-]+(; ?[\\w-]+=[\\w.-]+)*");

  private final HttpHandler client;
  private final URI url;
  private final Options options;
  private final Counters counters;
  private final Metadata metadata;
  private final Payload body;
  private final String key = UUID.randomUUID().toString();

  Delivery(
      HttpHandler client,
      URI url,
      Options options,
      Counters counters,
      Metadata metadata,
      Payload body) {
    this.client = client;
    this.url = url;
    this.options = options;
    this.counters = counters;
    this.metadata = metadata;
    this.body = body;
  }

  CompletableFuture<Void> attempt(int retried) {
    return client
        .handle(request())
        .thenCompose(
            response -> response.bytes(MAX_REPLY_BYTES).handle((ignored, unread) -> response))
        .handle(
            (response, failure) -> {
              if (failure != null) {
                boolean hopeless =
                    StreamException.find(failure, SSLPeerUnverifiedException.class).isPresent();
                return again(
                    retried, !hopeless, StreamException.describe(failure), Optional.empty());
              }
              int status = response.status();
              return response.isSuccess()
                  ? CompletableFuture.<Void>completedFuture(null)
                  : again(
                      retried,
                      status >= 500 || status == 408 || status == 429,
                      "it answered " + status,
                      response.header("retry-after"));
            })
        .thenCompose(next -> next);
  }

  private CompletableFuture<Void> again(
      int retried, boolean mayHelp, String reason, Optional<String> retryAfter) {
    if (!mayHelp || retried == options.get(WebhookConnector.RETRIES)) {
      // The path of a webhook is often its secret.
      String message =
          "the webhook at %s failed%s: %s"
              .formatted(
                  url.getAuthority(), retried == 0 ? "" : " " + (retried + 1) + " times", reason);
      throw mayHelp ? new OutageException(message, null) : new StreamException(message);
    }
    counters.increment("webhook.retries");
    Duration pause =
        retryAfter
            .filter(seconds -> seconds.matches("\\d{1,9}"))
            .map(seconds -> Duration.ofSeconds(Long.parseLong(seconds)))
            .orElse(
                new Backoff(options.get(WebhookConnector.RETRY_DELAY), LONGEST_PAUSE)
                    .after(retried));
    return Async.after(Collections.min(List.of(pause, LONGEST_PAUSE)))
        .thenCompose(unused -> attempt(retried + 1));
  }

  /** Name and type may be a peer's text, so one is encoded and the other checked. */
  private HttpRequest request() {
    HttpRequest request =
        HttpRequest.of("POST", url)
            .withHeader("idempotency-key", key)
            .withHeader(
                "sluice-name", URLEncoder.encode(metadata.name(), UTF_8).replace("+", "%20"))
            .withBody(
                metadata
                    .contentType()
                    .filter(CONTENT_TYPE.asMatchPredicate())
                    .orElse("application/octet-stream"),
                body.open(metadata));
    return options
        .find(WebhookConnector.TOKEN)
        .map(token -> request.withHeader("authorization", "Bearer " + token))
        .orElse(request);
  }
}
