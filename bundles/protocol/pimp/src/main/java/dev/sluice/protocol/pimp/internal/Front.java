package dev.sluice.protocol.pimp.internal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.MissingPluginException;
import dev.sluice.api.store.StoreUnavailableException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.protocol.pimp.internal.buffer.Buffer;
import dev.sluice.protocol.pimp.internal.wire.Names;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** The service's one handler: it finds the resource, and dresses every reply and refusal alike. */
final class Front implements HttpHandler {
  private static final Logger LOG = System.getLogger(Front.class.getName());

  /** Answers a request that names a route. */
  interface Entrance {
    CompletableFuture<HttpResponse> enter(String route, HttpRequest request);
  }

  private final Platform platform;
  private final Buffer buffer;
  private final Entrance triggers;
  private final Entrance runs;
  private final Set<String> corsOrigins;
  private final byte[] script;

  Front(
      Platform platform, Buffer buffer, Entrance triggers, Entrance runs, List<String> corsOrigins)
      throws IOException {
    this.platform = platform;
    this.buffer = buffer;
    this.triggers = triggers;
    this.runs = runs;
    this.corsOrigins = Set.copyOf(corsOrigins);
    try (InputStream in = requireNonNull(Front.class.getResourceAsStream("pimp.js"))) {
      script = in.readAllBytes();
    }
  }

  @Override
  public CompletableFuture<HttpResponse> handle(HttpRequest request) {
    return Async.attempt(() -> route(request))
        .exceptionally(this::refusal)
        .thenApply(response -> dress(request, response));
  }

  private CompletableFuture<HttpResponse> route(HttpRequest request) {
    String[] path = request.uri().getRawPath().split("/", -1);
    String method = request.method();
    String resource = path.length > 1 ? path[1] : "";
    if (method.equals("OPTIONS")) {
      return preflight(request);
    }
    if (path.length == 3 && resource.equals("pimp")) {
      UUID job = Names.jobId(path[2]);
      return switch (method) {
        case "GET" -> buffer.poll(job, request);
        case "PUT" -> buffer.create(job, request);
        case "DELETE" -> buffer.cancel(job, request);
        default -> only("GET, PUT, DELETE");
      };
    }
    if (path.length == 4 && resource.equals("pimp") && path[3].equals("chunks")) {
      return method.equals("POST") ? buffer.write(Names.jobId(path[2]), request) : only("POST");
    }
    if (path.length == 4 && resource.equals("pimp") && path[3].equals("stop")) {
      return method.equals("POST") ? buffer.stop(Names.jobId(path[2]), request) : only("POST");
    }
    if (path.length >= 3 && resource.equals("run")) {
      return method.equals("POST") ? runs.enter(path[2], request) : only("POST");
    }
    if (path.length == 3 && resource.equals("trigger")) {
      return method.equals("POST") ? triggers.enter(path[2], request) : only("POST");
    }
    if (path.length == 2 && resource.equals("pimp.js")) {
      return method.equals("GET")
          ? completedFuture(HttpResponse.of(200).withBody("text/javascript; charset=utf-8", script))
          : only("GET");
    }
    throw new HttpException(
        404,
        "this serves /pimp/JOB, /pimp/JOB/chunks, /pimp/JOB/stop, /run/NAME, /trigger/NAME and /pimp.js");
  }

  private CompletableFuture<HttpResponse> preflight(HttpRequest request) {
    if (request.header("origin").filter(corsOrigins::contains).isEmpty()) {
      throw new HttpException(403, "this origin is not among the cors-origins");
    }
    return completedFuture(
        HttpResponse.of(204)
            .withHeader("access-control-allow-methods", "GET, PUT, POST, DELETE")
            .withHeader(
                "access-control-allow-headers",
                "authorization, content-type, last-event-id, pimp-meta, pimp-read-key")
            .withHeader("access-control-max-age", "600"));
  }

  private CompletableFuture<HttpResponse> only(String methods) {
    return completedFuture(error(405, "this takes " + methods).withHeader("allow", methods));
  }

  private HttpResponse refusal(Throwable failure) {
    Throwable cause = StreamException.unwrap(failure);
    String reason = StreamException.describe(cause);
    if (cause instanceof HttpException refusal) {
      return error(refusal.status(), reason);
    }
    if (cause instanceof CodecException
        || cause instanceof IllegalArgumentException
        || cause instanceof CancelledException) {
      return error(400, reason);
    }
    if (cause instanceof StoreUnavailableException || cause instanceof MissingPluginException) {
      LOG.log(Level.WARNING, "pimp: {0}", reason);
      return error(503, "the buffer is unavailable");
    }
    LOG.log(Level.ERROR, "pimp: a request failed", cause);
    return error(500, "internal error");
  }

  private HttpResponse error(int status, String reason) {
    platform.counters().increment("pimp.refused." + status);
    HttpResponse response =
        HttpResponse.of(status)
            .withBody(Wire.JSON, platform.wire().encode(new Fields().put("error", reason)));
    return switch (status) {
      case 401 -> response.withHeader("www-authenticate", "Bearer");
      case 429, 503 -> response.withHeader("retry-after", "1");
      default -> response;
    };
  }

  private HttpResponse dress(HttpRequest request, HttpResponse response) {
    var headers = new HashMap<>(response.headers());
    headers.put("cache-control", "no-store");
    headers.put("x-content-type-options", "nosniff");
    if (!corsOrigins.isEmpty()) {
      headers.put("vary", "origin");
      String origin = request.header("origin").orElse("");
      if (corsOrigins.contains(origin)) {
        headers.put("access-control-allow-origin", origin);
        headers.put("access-control-expose-headers", "pimp-state, retry-after, content-location");
      }
    }
    return new HttpResponse(response.status(), headers, response.body());
  }
}
