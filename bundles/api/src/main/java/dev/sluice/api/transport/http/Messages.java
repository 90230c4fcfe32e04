package dev.sluice.api.transport.http;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import java.io.ByteArrayOutputStream;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Builds and reads the parts of a message. */
final class Messages {
  private static final Metadata BODY = Metadata.named("the body");

  private Messages() {}

  static ByteStream body(byte[] bytes) {
    return ByteStreams.of(BODY, bytes);
  }

  static Map<String, String> with(Map<String, String> headers, String name, String value) {
    var changed = new HashMap<>(headers);
    changed.put(name.toLowerCase(Locale.ROOT), value);
    return Collections.unmodifiableMap(changed);
  }

  static CompletableFuture<byte[]> readAll(ByteStream body, int limit) {
    if (body.metadata().length().orElse(0) > limit) {
      HttpException refusal = tooLong(limit);
      body.cancel(refusal);
      return failedFuture(refusal);
    }
    var all = new ByteArrayOutputStream();
    return ByteStreams.forEach(
            body,
            chunk -> {
              if (chunk.remaining() > limit - all.size()) {
                throw tooLong(limit);
              }
              var bytes = new byte[chunk.remaining()];
              chunk.get(bytes);
              all.writeBytes(bytes);
              return completedFuture(null);
            })
        .thenApply(unused -> all.toByteArray());
  }

  private static HttpException tooLong(int limit) {
    return new HttpException(413, "the body is longer than " + limit + " bytes");
  }
}
