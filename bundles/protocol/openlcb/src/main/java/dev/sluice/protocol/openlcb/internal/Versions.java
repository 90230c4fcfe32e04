package dev.sluice.protocol.openlcb.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.protocol.openlcb.NodeId;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;

/**
 * The periodic reads of one space. Each has the same name and replaces the last, so one that
 * differs is also given under a name of its own, which a node that was reset cannot overwrite.
 */
final class Versions {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyyMMdd'T'HHmmss.SSS'Z'").withZone(ZoneOffset.UTC);

  private final String stem;
  private volatile byte[] last = {};

  Versions(NodeId node, int space) {
    stem = stem(node, space);
  }

  static String stem(NodeId node, int space) {
    return "%s-%02X".formatted(node, space);
  }

  /** The time as part of a file's name, which sorts by it. */
  static String now() {
    return TIME.format(Instant.now());
  }

  CompletableFuture<Void> deliver(byte[] content, Sink sink) {
    CompletableFuture<Void> kept =
        Arrays.equals(content, last)
            ? completedFuture(null)
            : write(stem + "-" + now(), content, sink).thenRun(() -> last = content);
    return kept.thenCompose(unused -> write(stem, content, sink));
  }

  private static CompletableFuture<Void> write(String name, byte[] content, Sink sink) {
    return sink.write(ByteStreams.of(Metadata.named(name + ".bin"), content));
  }
}
