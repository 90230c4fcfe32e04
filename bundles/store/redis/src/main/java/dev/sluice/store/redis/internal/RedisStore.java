package dev.sluice.store.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** One space. Values expire by Redis's clock, and every gateway helps to sweep them away. */
final class RedisStore implements Store {
  private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(2);
  private static final long SWEEP_BATCH = 500;
  private static final int MAX_PAGE_ENTRIES = 10_000;

  private final SpaceScript script;
  private volatile boolean closed;

  RedisStore(SpaceScript script) {
    this.script = script;
    Async.repeat(this::sweep);
  }

  @Override
  public CompletableFuture<Optional<byte[]>> get(String key) {
    return script
        .run(List.of("get", key))
        .thenApply(value -> value.filter(byte[].class::isInstance).map(byte[].class::cast));
  }

  @Override
  public CompletableFuture<Page> list(String prefix, String from, int maxEntries, int maxBytes) {
    String start = from.compareTo(prefix) < 0 ? prefix : from;
    return script
        .run(List.of("list", prefix, start, Math.min(maxEntries, MAX_PAGE_ENTRIES), maxBytes))
        .thenApply(reply -> page((List<?>) reply.orElseThrow()));
  }

  @Override
  public CompletableFuture<Outcome> commit(Batch batch) {
    var arguments = new ArrayList<Object>(List.of("commit", batch.quota()));
    for (Batch.Expectation expected : batch.expectations()) {
      Optional<byte[]> value = expected.value().map(ByteStreams::toArray);
      arguments.addAll(
          List.of(
              value.isPresent() ? "is" : "absent", expected.key(), value.orElse(new byte[0]), ""));
    }
    for (Batch.Change change : batch.changes()) {
      if (change instanceof Batch.Put put) {
        Object expires = put.expires().equals(Batch.NEVER) ? "" : put.expires().toEpochMilli();
        arguments.addAll(List.of("put", put.key(), ByteStreams.toArray(put.value()), expires));
      } else if (change instanceof Batch.Delete delete) {
        arguments.addAll(List.of("delete", delete.key(), "", ""));
      } else if (change instanceof Batch.DeleteAll all) {
        arguments.addAll(List.of("clear", all.prefix(), "", ""));
      }
    }
    return script.run(arguments).thenApply(reply -> Outcome.valueOf(text(reply.orElseThrow())));
  }

  @Override
  public void close() {
    closed = true;
    script.close();
  }

  /** Yields whether to go on. An outage shows in the calls that matter. */
  private CompletableFuture<Boolean> sweep() {
    return script
        .run(List.of("sweep", SWEEP_BATCH))
        .handle((swept, outage) -> outage == null && swept.equals(Optional.of(SWEEP_BATCH)))
        .thenCompose(more -> Async.after(more ? Duration.ZERO : SWEEP_INTERVAL))
        .thenApply(unused -> !closed);
  }

  private static Page page(List<?> reply) {
    var entries = new ArrayList<Entry>();
    for (int i = 1; i < reply.size(); i += 2) {
      entries.add(new Entry(text(reply.get(i)), ByteBuffer.wrap((byte[]) reply.get(i + 1))));
    }
    return new Page(entries, Optional.of(text(reply.get(0))).filter(next -> !next.isEmpty()));
  }

  private static String text(Object bytes) {
    return new String((byte[]) bytes, UTF_8);
  }
}
