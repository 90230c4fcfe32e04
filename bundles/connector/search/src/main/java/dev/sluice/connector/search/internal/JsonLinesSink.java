package dev.sluice.connector.search.internal;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.endpoint.DocumentSink;
import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.file.SyncLog;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps documents as lines of JSON. One that is written again replaces its lines. */
final class JsonLinesSink implements DocumentSink {
  private final JsonLines lines;
  private final Text.Reader reader;
  private final Supplier<Codec> json;

  /**
   * A job has one source. One that is resumed may have nothing left to write, and so not say it.
   */
  private volatile @Nullable String source;

  JsonLinesSink(JsonLines lines, Text.Reader reader, Supplier<Codec> json) {
    this.lines = lines;
    this.reader = reader;
    this.json = json;
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return stage(stream).thenCompose(unused -> Async.run(lines::force));
  }

  @Override
  public CompletableFuture<Void> stage(ByteStream stream) {
    return reader
        .read(stream)
        .thenCompose(
            text -> {
              source = text.source();
              return Async.run(
                  () -> {
                    lines.log.setState(keyOf(text.document()), Mirror.UNFINISHED);
                    lines.add(keyOf(text.document()), text, json.get());
                  });
            });
  }

  @Override
  public CompletableFuture<Void> keepOnly(Map<String, Set<Origin.Place>> documents) {
    return Async.run(
        () -> {
          documents.forEach(
              (name, kept) -> lines.drop(keyOf(name), line -> !kept.contains(line.place())));
          lines.force();
        });
  }

  @Override
  public CompletableFuture<Void> rename(String from, String to) {
    return Async.run(
        () -> {
          SyncLog.Key old = keyOf(from);
          var renamed = new SyncLog.Key(old.source(), to);
          if (from.equals(to) || lines.lines(old).isEmpty()) {
            return;
          }
          lines.drop(renamed, line -> true);
          for (JsonLines.Line line : lines.lines(old)) {
            lines
                .read(line)
                .map(bytes -> json.get().decode("line", bytes).put("document", to))
                .ifPresent(
                    members ->
                        lines.add(renamed, to, line.place(), JsonLines.line(members, json.get())));
          }
          lines.drop(old, line -> true);
          lines.log.forget(old);
        });
  }

  @Override
  public void close() {
    lines.close();
  }

  private SyncLog.Key keyOf(String document) {
    String known = source;
    return known != null
        ? new SyncLog.Key(known, document)
        : lines.log.keys().stream()
            .filter(key -> key.file().equals(document))
            .reduce(new SyncLog.Key("", document), (earlier, later) -> later);
  }
}
