package dev.sluice.api.transport.http;

import dev.sluice.api.stream.ByteStream;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * What requests and responses share. The transport frames the body, by the length in its metadata
 * or else in chunks, and a body that fails never looks complete to the peer.
 */
public sealed interface HttpMessage permits HttpRequest, HttpResponse {
  /** By name in lower case. The values of a repeated header are joined with commas. */
  Map<String, String> headers();

  ByteStream body();

  /** A header, by its name in any letter case. */
  default Optional<String> header(String name) {
    return Optional.ofNullable(headers().get(name.toLowerCase(Locale.ROOT)));
  }

  /** Reads the whole body. Past {@code limit} bytes it fails with an {@link HttpException} 413. */
  default CompletableFuture<byte[]> bytes(int limit) {
    return Messages.readAll(body(), limit);
  }
}
