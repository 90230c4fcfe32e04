package dev.sluice.connector.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.UpstreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.Refusals;
import dev.sluice.kit.events.JsonLines;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a server answers to a posted stream. It fails with an {@link UpstreamException}. */
final class Answer implements ByteStream {
  private static final int MAX_REFUSAL = 64 * 1024;
  private static final int EXCERPT = 200;
  private static final Pattern HEADER_VALUE = Pattern.compile("[!-~][ -~]{0,254}");
  private static final String EVENT_STREAM = "text/event-stream";

  /** How long a server has, after its last event, to end the reply or to report an error. */
  private static final Duration GRACE = Duration.ofSeconds(2);

  /**
   * The server has not seen the stream. One that hangs up or falls silent may have choked on it.
   */
  private static final List<Class<? extends IOException>> DOWN =
      List.of(ConnectException.class, NoRouteToHostException.class, UnknownHostException.class);

  private final String server;
  private final ByteStream input;
  private final CompletableFuture<HttpResponse> call;
  private final Optional<String> end;
  private final Metadata guess;
  private final CompletableFuture<Body> body;
  private volatile @Nullable Throwable cancellation;
  private volatile @Nullable CompletableFuture<Optional<ByteBuffer>> grace;
  private volatile boolean dropped;

  private record Body(Metadata metadata, Gathering bytes, Optional<LastEvent> last) {}

  Answer(
      String server, ByteStream input, CompletableFuture<HttpResponse> call, Optional<String> end) {
    this.server = server;
    this.input = input;
    this.call = call;
    this.end = end;
    guess =
        Attribute.RUN_HEADERS
            .clear(Attribute.RUN_PATH.clear(input.metadata()))
            .asLive()
            .withContentType(end.isPresent() ? EVENT_STREAM : null);
    body =
        call.exceptionallyCompose(
                failure -> failedFuture(explain(failure, "the upstream did not answer")))
            .thenCompose(this::open);
  }

  @Override
  public Metadata metadata() {
    return guess;
  }

  @Override
  public CompletableFuture<Metadata> settledMetadata() {
    return body.thenApply(Body::metadata);
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    Throwable reason = cancellation;
    if (reason != null) {
      return failedFuture(reason);
    }
    return body.thenCompose(
            open ->
                reported(open).isPresent()
                    ? failedFuture(reported(open).get())
                    : next(open, credit)
                        .exceptionallyCompose(
                            failure ->
                                isWholeDespite(failure, open)
                                    ? completedFuture(Optional.empty())
                                    : failedFuture(
                                        explain(failure, "the upstream's answer was cut off")))
                        .thenApply(piece -> checked(piece, open)))
        .whenComplete(ByteStreams.cancelOnFailure(this));
  }

  @Override
  public void cancel(Throwable reason) {
    cancellation = reason;
    body.completeExceptionally(reason);
    call.completeExceptionally(reason);
    call.thenAccept(response -> response.body().cancel(reason));
    input.cancel(reason);
  }

  /** One grace runs from the last event, so that pings do not prolong it. */
  private CompletableFuture<Optional<ByteBuffer>> next(Body open, int credit) {
    if (dropped) {
      return completedFuture(Optional.empty());
    }
    if (open.last().filter(LastEvent::isFinal).isEmpty()) {
      grace = null;
      return open.bytes().read(credit);
    }
    CompletableFuture<Optional<ByteBuffer>> running = grace;
    CompletableFuture<Optional<ByteBuffer>> over =
        running == null ? Async.after(GRACE).thenApply(due -> Optional.empty()) : running;
    grace = over;
    return open.bytes()
        .read(credit)
        .applyToEither(
            over,
            piece -> {
              if (piece.isEmpty() && over.isDone()) {
                dropped = true;
                call.join().body().cancel(new CancelledException("the reply is complete"));
              }
              return piece;
            });
  }

  private CompletableFuture<Body> open(HttpResponse response) {
    if (!response.isSuccess()) {
      return response
          .bytes(MAX_REFUSAL)
          .exceptionally(unread -> new byte[0])
          .thenCompose(text -> failedFuture(classify(response, refusal(response, text))));
    }
    Optional<String> type = header(response, "content-type");
    // A caller who asked for no stream gets one JSON document, whose framing shows any cut.
    boolean document =
        type.filter(text -> text.matches("(?i)application/json *(;.*)?")).isPresent()
            && (response.header("content-length").isPresent()
                || response.header("transfer-encoding").isPresent());
    Metadata metadata = type.map(guess::withContentType).orElse(guess);
    return completedFuture(
        new Body(
            metadata,
            new Gathering(response.body()),
            end.filter(unused -> !document)
                .map(marker -> new LastEvent(marker, type.filter(JsonLines::isType).isPresent()))));
  }

  /** Some servers keep the connection open after their last event, or drop it. */
  private static boolean isWholeDespite(Throwable failure, Body open) {
    return StreamException.unwrap(failure) instanceof IOException
        && open.last().filter(LastEvent::isMarker).isPresent();
  }

  private Optional<ByteBuffer> checked(Optional<ByteBuffer> piece, Body open) {
    LastEvent last = open.last().orElse(null);
    if (last == null) {
      return piece;
    }
    if (piece.isPresent()) {
      // What follows an error, such as [DONE], would tell a reader that all is well.
      return Optional.of(ByteStreams.take(piece.get(), last.feed(piece.get())));
    }
    if (!last.isMarker()) {
      String marker = end.orElseThrow();
      throw reported(open)
          .orElseGet(
              () ->
                  badGateway(
                      "the reply of %s was cut off: its last event is not %s"
                          .formatted(
                              server,
                              marker.equals(LastEvent.AUTO)
                                  ? "an ending that end=auto knows"
                                  : marker),
                      "the upstream's answer was cut off",
                      502));
    }
    return piece;
  }

  private Optional<UpstreamException> reported(Body open) {
    return open.last()
        .flatMap(LastEvent::error)
        .map(
            error ->
                badGateway(
                    server + " reported an error in its reply: " + error,
                    "the upstream reported an error",
                    502));
  }

  /** What is not the network's fault, such as a cancellation or a failed input, stays as it is. */
  private Throwable explain(Throwable failure, String summary) {
    Throwable cause = StreamException.unwrap(failure);
    if (!(cause instanceof IOException)) {
      return cause;
    }
    String message = StreamException.describe(cause);
    UpstreamException failed =
        badGateway(message, summary, cause instanceof HttpTimeoutException ? 504 : 502);
    boolean down = DOWN.stream().anyMatch(type -> StreamException.find(cause, type).isPresent());
    return down && !hasCaller() ? new OutageException(message, failed) : failed;
  }

  /** A caller who waits for the answer gets a failure at once, and decides for itself. */
  private boolean hasCaller() {
    return Attribute.REPLY.of(input.metadata()).isPresent();
  }

  private StreamException classify(HttpResponse response, UpstreamException refusal) {
    return hasCaller()
        ? refusal
        : Refusals.of(response.status(), header(response, "retry-after"), refusal);
  }

  private UpstreamException refusal(HttpResponse response, byte[] text) {
    int status = response.status();
    String excerpt =
        new String(text, 0, Math.min(text.length, EXCERPT), UTF_8)
            .replaceAll("[\\p{Cc}\\s]+", " ")
            .strip();
    String message = server + " answered " + status + (excerpt.isEmpty() ? "" : ": " + excerpt);
    String summary = "the upstream answered " + status;
    if (status < 400 || status > 599) {
      return badGateway(message, summary, 502);
    }
    String type = header(response, "content-type").orElse("text/plain");
    Optional<String> retryAfter = header(response, "retry-after");
    return new UpstreamException(
        message,
        summary,
        () -> {
          HttpResponse answer = HttpResponse.of(status).withBody(type, text);
          return retryAfter.map(time -> answer.withHeader("retry-after", time)).orElse(answer);
        });
  }

  private static UpstreamException badGateway(String message, String summary, int status) {
    byte[] json = ("{\"error\":\"" + summary + "\"}").getBytes(UTF_8);
    return new UpstreamException(
        message, summary, () -> HttpResponse.of(status).withBody("application/json", json));
  }

  private static Optional<String> header(HttpResponse response, String name) {
    return response.header(name).filter(HEADER_VALUE.asMatchPredicate());
  }
}
