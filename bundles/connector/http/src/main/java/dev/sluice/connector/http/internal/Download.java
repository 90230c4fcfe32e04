package dev.sluice.connector.http.internal;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.kit.Backoff;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLPeerUnverifiedException;

/**
 * The bytes of a URL. If they break off it asks for the rest, and takes that only from the same
 * version of the file. Each action follows the last, so only the cancellation is shared.
 */
final class Download implements ByteStream {
  private static final Pattern RANGE = Pattern.compile("bytes (\\d{1,18})-\\d{1,18}/(\\d{1,18})");
  private static final Map<String, String> ENDINGS =
      Map.of("gzip", "gz", "x-gzip", "gz", "zstd", "zst", "br", "br");
  private static final Backoff PAUSES = new Backoff(Duration.ofMillis(500), Duration.ofSeconds(8));

  /** What tells one version of a file from another. */
  private record Validator(String header, String value) {}

  private final Redirects server;
  private final int retries;
  private Metadata metadata;
  private ByteStream body;
  private Optional<Validator> validator = Optional.empty();
  private long length = -1;
  private long position;
  private int failures;

  Download(Redirects server, int retries) {
    this.server = server;
    this.retries = retries;
    String path = server.url().getPath();
    String file = path.substring(path.lastIndexOf('/') + 1);
    metadata = Metadata.named(file.isEmpty() ? server.url().getHost() : file);
    body = ByteStreams.of(metadata, new byte[0]);
  }

  /** Gives this stream once the server has begun to send it. */
  CompletableFuture<ByteStream> open() {
    return server
        .get(Map.of())
        .thenApply(
            response -> {
              if (response.status() != 200 && response.status() != 204) {
                throw refuse(
                    response,
                    host() + " answered " + response.status() + " for " + metadata.name());
              }
              body = response.body();
              validator =
                  validator(response, "etag")
                      .filter(tag -> !tag.value().startsWith("W/"))
                      .or(() -> validator(response, "last-modified"));
              length =
                  response
                      .header("content-length")
                      .filter(text -> text.matches("\\d{1,18}"))
                      .map(Long::parseLong)
                      .orElse(-1L);
              metadata = metadata.withContentType(response.header("content-type").orElse(null));
              response.header("content-encoding").ifPresent(this::nameAsEncoded);
              metadata = length < 0 ? metadata : metadata.withLength(length);
              return this;
            });
  }

  @Override
  public Metadata metadata() {
    return metadata;
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    return body.read(credit)
        .thenApply(this::count)
        .exceptionallyCompose(
            failure -> resume(StreamException.unwrap(failure)).thenCompose(unused -> read(credit)))
        .whenComplete(ByteStreams.cancelOnFailure(this));
  }

  @Override
  public void cancel(Throwable reason) {
    server.cancel(reason);
  }

  /**
   * Object stores send what they hold, although no encoding was asked for. The bytes stay as they
   * are.
   */
  private void nameAsEncoded(String encoding) {
    String ending = ENDINGS.get(encoding.strip().toLowerCase(Locale.ROOT));
    if (ending != null && !metadata.name().toLowerCase(Locale.ROOT).matches(".*\\.t?" + ending)) {
      System.getLogger(Download.class.getName())
          .log(
              Level.WARNING,
              host()
                  + " sends "
                  + metadata.name()
                  + " compressed with "
                  + encoding
                  + "; the step decompress undoes gzip and zstd");
      metadata = metadata.withName(metadata.name() + "." + ending).withContentType(null);
    }
  }

  private Optional<ByteBuffer> count(Optional<ByteBuffer> piece) {
    position += piece.map(ByteBuffer::remaining).orElse(0);
    failures = piece.isPresent() ? 0 : failures;
    if (length >= 0 && position > length) {
      throw new StreamException(
          "%s sent more than the %d bytes that it declared".formatted(host(), length));
    }
    if (piece.isEmpty() && position < length) {
      throw new UncheckedIOException(new IOException("the reply of " + host() + " ended early"));
    }
    return piece;
  }

  private CompletableFuture<Void> resume(Throwable failure) {
    if (!(failure instanceof IOException)) {
      return failedFuture(failure);
    }
    if (validator.isEmpty()) {
      throw new StreamException(
          brokeOff("it has no ETag or Last-Modified to continue by"), failure);
    }
    if (failures == retries || failure instanceof SSLPeerUnverifiedException) {
      throw new StreamException(brokeOff(StreamException.describe(failure)), failure);
    }
    Duration pause = failures == 0 ? Duration.ZERO : PAUSES.after(failures - 1);
    failures++;
    Validator version = validator.get();
    return Async.after(pause)
        .thenCompose(
            unused ->
                server.get(Map.of("range", "bytes=" + position + "-", "if-range", version.value())))
        .thenAccept(response -> take(response, version))
        .exceptionallyCompose(again -> resume(StreamException.unwrap(again)));
  }

  private void take(HttpResponse response, Validator version) {
    int status = response.status();
    if (status >= 500 || status == 408 || status == 429) {
      throw new UncheckedIOException(
          new IOException(refuse(response, host() + " answered " + status).getMessage()));
    }
    if (response.isSuccess()
        && validator(response, version.header()).filter(now -> !now.equals(version)).isPresent()) {
      throw refuse(response, brokeOff("the file has changed since"));
    }
    if (status != 206) {
      throw refuse(response, brokeOff(host() + " does not send the rest; it answered " + status));
    }
    Matcher range = RANGE.matcher(response.header("content-range").orElse(""));
    if (!range.matches()
        || Long.parseLong(range.group(1)) != position
        || (length >= 0 && Long.parseLong(range.group(2)) != length)) {
      throw refuse(response, brokeOff(host() + " sent another range than the rest"));
    }
    length = Long.parseLong(range.group(2));
    body = response.body();
  }

  private String brokeOff(String why) {
    return "the download broke off after %d%s bytes: %s"
        .formatted(position, length < 0 ? "" : " of " + length, why);
  }

  private String host() {
    return Remote.server(server.url());
  }

  private static Optional<Validator> validator(HttpResponse response, String header) {
    return response.header(header).map(value -> new Validator(header, value));
  }

  private static StreamException refuse(HttpResponse response, String message) {
    var failure = new StreamException(message);
    response.body().cancel(failure);
    return failure;
  }
}
