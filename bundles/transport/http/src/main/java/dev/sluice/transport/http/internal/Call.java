package dev.sluice.transport.http.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.UnresolvedAddressException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import javax.net.ssl.SSLPeerUnverifiedException;

/** One request through the JDK's client, up to the head of its response. */
final class Call {
  private final HttpRequest request;
  private final Duration timeout;
  private final Deadline deadline;
  private final CompletableFuture<HttpResponse> result = new CompletableFuture<>();
  private volatile CompletableFuture<Void> timer = completedFuture(null);

  Call(HttpRequest request, Duration timeout) {
    this.request = request;
    this.timeout = timeout;
    deadline = new Deadline(timeout);
  }

  CompletableFuture<HttpResponse> send(HttpClient client) {
    // An empty body has no last byte to hold back, so the whole request waits for its outcome.
    if (length() != 0) {
      return start(client);
    }
    new ExactLength(request.body())
        .read(1)
        .thenRun(() -> start(client))
        .exceptionally(
            failure -> {
              result.completeExceptionally(failure);
              return null;
            });
    return result;
  }

  private long length() {
    return request.body().metadata().length().orElse(-1);
  }

  private CompletableFuture<HttpResponse> start(HttpClient client) {
    deadline.start();
    var sending = Async.attempt(() -> client.sendAsync(translate(), BodyHandlers.ofPublisher()));
    sending.whenComplete(
        (response, failure) -> {
          if (failure != null) {
            result.completeExceptionally(explain(StreamException.unwrap(failure)));
          } else {
            answer(response);
          }
        });
    watch();
    result.whenComplete(
        (response, failure) -> {
          timer.cancel(false);
          if (failure != null) {
            sending.cancel(true);
            request.body().cancel(failure);
          }
        });
    return result;
  }

  private java.net.http.HttpRequest translate() {
    var builder = java.net.http.HttpRequest.newBuilder(request.uri());
    request.headers().forEach(builder::header);
    return builder.method(request.method(), body()).build();
  }

  private BodyPublisher body() {
    if (length() == 0) {
      return BodyPublishers.noBody();
    }
    var upload =
        new Upload(new ExactLength(request.body()), deadline, result::completeExceptionally);
    return length() > 0
        ? BodyPublishers.fromPublisher(upload, length())
        : BodyPublishers.fromPublisher(upload);
  }

  private void answer(java.net.http.HttpResponse<Flow.Publisher<List<ByteBuffer>>> response) {
    var headers = new HashMap<String, String>();
    response
        .headers()
        .map()
        .forEach(
            (name, values) ->
                headers.put(name.toLowerCase(Locale.ROOT), String.join(", ", values)));
    var download = new Download(server(), timeout);
    response.body().subscribe(download);
    if (!result.complete(
        new HttpResponse(response.statusCode(), Collections.unmodifiableMap(headers), download))) {
      download.cancel(new CancelledException("the call was given up"));
    }
  }

  private void watch() {
    if (deadline.hasPassed()) {
      result.completeExceptionally(
          new HttpTimeoutException(
              server() + " did not answer within " + timeout.toMillis() + " ms"));
    } else if (!result.isDone()) {
      timer = Async.after(timeout.dividedBy(8));
      timer.thenRun(this::watch);
    }
  }

  private Throwable explain(Throwable failure) {
    if (!(failure instanceof IOException)) {
      return failure;
    }
    String reason =
        failure instanceof ConnectException && failure.getMessage() == null
            ? "connection refused"
            : StreamException.describe(failure);
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertificateException) {
        String why =
            reason.startsWith("PKIX path building") ? "no trusted authority signed it" : reason;
        return new SSLPeerUnverifiedException(
                "the certificate of " + server() + " is refused: " + why)
            .initCause(failure);
      }
      if (cause instanceof UnresolvedAddressException) {
        reason = "unknown host";
      }
    }
    return new IOException("cannot reach " + server() + ": " + reason, failure);
  }

  private String server() {
    URI uri = request.uri();
    return uri.getPort() < 0 ? uri.getHost() : uri.getHost() + ":" + uri.getPort();
  }
}
