package dev.sluice.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** What the suites share. */
final class Checks {
  static final Duration PATIENCE = Duration.ofSeconds(30);
  static final int LIMIT = 64 << 20;

  private Checks() {}

  static <T> T get(CompletableFuture<T> future) {
    assertThat(future.handle((value, failure) -> true)).as("an outcome").succeedsWithin(PATIENCE);
    return Async.await(future);
  }

  static void assertFails(CompletableFuture<?> future, String what) {
    boolean failed = get(future.handle((value, failure) -> failure != null));
    assertThat(failed).as(what + " fails").isTrue();
  }

  static byte[] noise(int length) {
    var bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  /** Reads a stream to its end, and holds each chunk to the credit. */
  static CompletableFuture<byte[]> read(ByteStream stream, int credit) {
    var all = new ByteArrayOutputStream();
    return Async.repeat(
            () ->
                stream
                    .read(credit)
                    .thenApply(
                        chunk -> {
                          chunk.ifPresent(bytes -> all.writeBytes(within(bytes, credit)));
                          return chunk.isPresent();
                        }))
        .thenApply(unused -> all.toByteArray());
  }

  private static byte[] within(ByteBuffer chunk, int credit) {
    assertThat(chunk.remaining()).as("the size of a chunk").isBetween(1, credit);
    return ByteStreams.toArray(chunk);
  }
}
