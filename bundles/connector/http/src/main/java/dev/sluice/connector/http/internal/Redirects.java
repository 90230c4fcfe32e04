package dev.sluice.connector.http.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Gets a URL, wherever it has moved. Each call starts from the URL as given, since links expire.
 */
final class Redirects {
  private static final int MOST = 10;
  private static final Set<Integer> MOVED = Set.of(301, 302, 303, 307, 308);

  private final HttpHandler client;
  private final Remote remote;
  private final CompletableFuture<Throwable> cancelled = new CompletableFuture<>();

  Redirects(HttpHandler client, Remote remote) {
    this.client = client;
    this.remote = remote;
  }

  URI url() {
    return remote.url();
  }

  CompletableFuture<HttpResponse> get(Map<String, String> headers) {
    return get(remote.url(), headers, 0);
  }

  /** Gives up on all calls and their bodies, now and later. */
  void cancel(Throwable reason) {
    cancelled.complete(reason);
  }

  private CompletableFuture<HttpResponse> get(URI url, Map<String, String> headers, int hops) {
    if (cancelled.isDone()) {
      return failedFuture(cancelled.join());
    }
    HttpRequest request =
        new HttpRequest("GET", url, headers, HttpRequest.of("GET", url).body())
            .withHeader("accept-encoding", "identity");
    CompletableFuture<HttpResponse> call = Async.attempt(() -> client.handle(remote.sign(request)));
    cancelled.thenAccept(
        reason -> {
          call.completeExceptionally(reason);
          call.thenAccept(response -> response.body().cancel(reason));
        });
    return call.thenCompose(
        response -> {
          if (!MOVED.contains(response.status())) {
            return completedFuture(response);
          }
          response.body().cancel(new CancelledException("it has moved"));
          if (hops == MOST) {
            throw new StreamException(
                Remote.server(url) + " redirects more than " + MOST + " times");
          }
          return get(target(url, response), headers, hops + 1);
        });
  }

  private static URI target(URI from, HttpResponse response) {
    URI to =
        response
            .header("location")
            .flatMap(location -> resolve(from, location))
            .orElseThrow(
                () ->
                    new StreamException(
                        Remote.server(from) + " redirects to no http:// or https:// URL"));
    if (Remote.isSecure(from) && !Remote.isSecure(to)) {
      throw new StreamException(Remote.server(from) + " redirects from HTTPS to plain HTTP");
    }
    return to;
  }

  private static Optional<URI> resolve(URI from, String location) {
    try {
      // URI.resolve follows an older standard, which drops the file's name before a lone query.
      String reference = location.startsWith("?") ? from.getRawPath() + location : location;
      return Remote.parse(from.resolve(new URI(reference.replace(" ", "%20"))).toString());
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }
}
