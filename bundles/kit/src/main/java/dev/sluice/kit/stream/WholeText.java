package dev.sluice.kit.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A text that is small enough to hold, in whatever encoding it came.
 *
 * @param metadata as it has settled
 */
@SuppressWarnings("ArrayRecordComponent") // Passed along, never compared.
public record WholeText(Metadata metadata, byte[] bytes, String words) {
  private static final int MAX_BYTES = 4 << 20;

  /**
   * Reads a stream to its outcome, and fails for what is not text.
   *
   * @param taker what it is for, in the message about a text that is too long
   */
  public static CompletableFuture<WholeText> read(
      ByteStream stream, @Nullable TextDecoder decoder, String taker) {
    return stream
        .settledMetadata()
        .thenCompose(
            settled -> bounded(stream, taker).thenCompose(bytes -> decode(settled, bytes, decoder)))
        .whenComplete(ByteStreams.cancelOnFailure(stream));
  }

  private static CompletableFuture<WholeText> decode(
      Metadata metadata, byte[] bytes, @Nullable TextDecoder decoder) {
    if (decoder == null) {
      throw new StreamException("no text decoder is installed");
    }
    // The limit is on the bytes as they came, which may be fewer than their UTF-8.
    return ByteStreams.readAll(decoder.decode(ByteStreams.of(metadata, bytes)), 3 * MAX_BYTES)
        .thenApply(utf8 -> new WholeText(metadata, bytes, new String(utf8, UTF_8)));
  }

  private static CompletableFuture<byte[]> bounded(ByteStream stream, String taker) {
    var all = new ByteArrayOutputStream();
    return ByteStreams.forEach(
            stream,
            chunk -> {
              if (chunk.remaining() > MAX_BYTES - all.size()) {
                throw new StreamException(
                    "it is longer than the 4 MiB that %s takes; put text and split:passages before %s"
                        .formatted(taker, taker));
              }
              all.writeBytes(ByteStreams.toArray(chunk));
              return completedFuture(null);
            })
        .thenApply(unused -> all.toByteArray());
  }
}
