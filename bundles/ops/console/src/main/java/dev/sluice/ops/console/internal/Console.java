package dev.sluice.ops.console.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.Status;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Sorts requests by path. All that tells of streams or changes anything is under {@code /api}. */
record Console(Gateway gateway, Api api, Metrics metrics) implements HttpHandler {
  private static final String TEXT = "text/plain; charset=utf-8";
  private static final Pattern SCRIPT = Pattern.compile("/[a-z]+\\.js");

  /**
   * The page may use its own files and nothing else, so markup in a name could do no harm either.
   */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:;"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  @Override
  public CompletableFuture<HttpResponse> handle(HttpRequest request) {
    return Async.blocking(
        () ->
            answer(request)
                .withHeader("cache-control", "no-store")
                .withHeader("x-content-type-options", "nosniff")
                .withHeader("content-security-policy", POLICY));
  }

  private HttpResponse answer(HttpRequest request) throws IOException {
    String path = Objects.requireNonNullElse(request.uri().getPath(), "");
    if (path.equals("/api") || path.startsWith("/api/")) {
      return api.answer(request, path.substring("/api".length()));
    }
    if (!request.method().equals("GET") && !request.method().equals("HEAD")) {
      return text(405, "use GET").withHeader("allow", "GET, HEAD");
    }
    return switch (path) {
      case "/health" -> text(200, "ok");
      case "/ready" -> ready();
      case "/metrics" ->
          HttpResponse.of(200)
              .withBody(
                  "text/plain; version=0.0.4; charset=utf-8", metrics.scrape().getBytes(UTF_8));
      case "/" -> file("index.html", "text/html");
      case "/console.css" -> file("console.css", "text/css");
      default ->
          SCRIPT.matcher(path).matches()
              ? file(path.substring(1), "text/javascript")
              : text(404, "not found");
    };
  }

  private HttpResponse ready() {
    Status status = gateway.status();
    long waiting =
        Stream.concat(
                status.services().stream().map(Status.ServiceStatus::state),
                status.routes().stream().map(Status.RouteStatus::state))
            .filter(Status.State.WAITING::equals)
            .count();
    return waiting == 0
        ? text(200, "ready")
        : text(503, waiting + " of the routes and services are waiting");
  }

  private static HttpResponse file(String name, String type) throws IOException {
    try (InputStream in = Console.class.getResourceAsStream(name)) {
      return in == null
          ? text(404, "not found")
          : HttpResponse.of(200).withBody(type + "; charset=utf-8", in.readAllBytes());
    }
  }

  private static HttpResponse text(int status, String line) {
    return HttpResponse.of(status).withBody(TEXT, (line + "\n").getBytes(UTF_8));
  }
}
