package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A stream as an index takes it. Document and place are its identity. */
record Text(String document, Origin.Place place, String origin, String words) {
  private static final int MAX_BYTES = 4 << 20;

  /** Reads text in any encoding, and fails for what is not text. */
  static CompletableFuture<Text> read(ByteStream stream, @Nullable TextDecoder decoder) {
    Metadata metadata = stream.metadata();
    return Async.attempt(() -> collect(stream, decoder))
        .whenComplete(ByteStreams.cancelOnFailure(stream))
        .thenApply(
            words ->
                new Text(
                    Origin.document(metadata),
                    Origin.place(metadata),
                    Origin.path(metadata),
                    words));
  }

  private static CompletableFuture<String> collect(
      ByteStream stream, @Nullable TextDecoder decoder) {
    if (decoder == null) {
      throw new StreamException("no text decoder is installed");
    }
    // The limit is on the bytes as they came, which may be fewer than their UTF-8.
    return bounded(stream)
        .thenCompose(
            bytes ->
                ByteStreams.readAll(
                    decoder.decode(ByteStreams.of(stream.metadata(), bytes)), 3 * MAX_BYTES))
        .thenApply(utf8 -> new String(utf8, UTF_8));
  }

  private static CompletableFuture<byte[]> bounded(ByteStream stream) {
    var all = new ByteArrayOutputStream();
    return ByteStreams.forEach(
            stream,
            chunk -> {
              if (chunk.remaining() > MAX_BYTES - all.size()) {
                throw new StreamException(
                    "it is longer than the 4 MiB of an index's entry;"
                        + " put text and split:passages before the index");
              }
              all.writeBytes(ByteStreams.toArray(chunk));
              return completedFuture(null);
            })
        .thenApply(unused -> all.toByteArray());
  }
}
