package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.kit.Backoff;
import dev.sluice.kit.Futures;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Indexes each entry under an id of its own, so that sending it twice is harmless. One request is
 * under way at a time, and takes along all the items that came meanwhile.
 */
final class Bulk {
  private static final int MAX_BATCH_BYTES = 5 << 20;
  private static final int MAX_BATCH_ITEMS = 1000;
  private static final int MAX_REPLY_BYTES = 8 << 20;
  private static final Backoff PAUSES =
      new Backoff(Duration.ofMillis(50), Duration.ofMillis(25_600));

  private final String name;
  private final Function<byte[], CompletableFuture<HttpResponse>> post;
  private final Supplier<Codec> json;
  private final int retries;
  private final Counters counters;
  private final Deque<Item> waiting = new ArrayDeque<>();
  private long waitingBytes;
  private CompletableFuture<Void> idle = Futures.DONE;
  private boolean sending;

  private record Item(ByteBuffer lines, CompletableFuture<Void> done) {}

  /** How an item did. No answer counts as status 503. */
  private record Verdict(long status, String reason) {}

  Bulk(
      String name,
      Function<byte[], CompletableFuture<HttpResponse>> post,
      Supplier<Codec> json,
      int retries,
      Counters counters) {
    this.name = name;
    this.post = post;
    this.json = json;
    this.retries = retries;
    this.counters = counters;
  }

  static String id(String identity) {
    return UUID.nameUUIDFromBytes(identity.getBytes(UTF_8)).toString();
  }

  /** Whether a request that got this status is worth sending again. */
  static boolean mayPass(long status) {
    return status == 429 || status == 502 || status == 503 || status == 504;
  }

  static CompletableFuture<Void> pause(int retried) {
    return Async.after(PAUSES.after(retried));
  }

  CompletableFuture<Void> index(String id, Fields members) {
    return enqueue(item(Cluster.nested("index/_id", id), members));
  }

  CompletableFuture<Void> delete(String id) {
    return enqueue(item(Cluster.nested("delete/_id", id)));
  }

  /** Whether the next request could take more than is waiting. */
  synchronized boolean hasRoom() {
    return waiting.size() < MAX_BATCH_ITEMS && waitingBytes < MAX_BATCH_BYTES;
  }

  /** Completes once each item so far has had its answer. */
  synchronized CompletableFuture<Void> idle() {
    return idle;
  }

  private Item item(Fields... lines) {
    var bytes = new ByteArrayOutputStream();
    for (Fields line : lines) {
      bytes.writeBytes(json.get().encode("line", line));
      bytes.write('\n');
    }
    return new Item(ByteBuffer.wrap(bytes.toByteArray()), new CompletableFuture<>());
  }

  private CompletableFuture<Void> enqueue(Item item) {
    var done = new CompletableFuture<Void>();
    synchronized (this) {
      waiting.add(item);
      waitingBytes += item.lines().remaining();
      if (sending) {
        return item.done();
      }
      sending = true;
      idle = done;
    }
    Async.repeat(
            () -> {
              List<Item> batch = nextBatch();
              return batch.isEmpty()
                  ? completedFuture(false)
                  : send(batch, 0).thenApply(unused -> true);
            })
        .whenComplete((unused, failure) -> done.complete(null));
    return item.done();
  }

  private synchronized List<Item> nextBatch() {
    var batch = new ArrayList<Item>();
    for (long bytes = 0;
        !waiting.isEmpty() && bytes < MAX_BATCH_BYTES && batch.size() < MAX_BATCH_ITEMS; ) {
      bytes += waiting.element().lines().remaining();
      waitingBytes -= waiting.element().lines().remaining();
      batch.add(waiting.remove());
    }
    sending = !batch.isEmpty();
    return batch;
  }

  private CompletableFuture<Void> send(List<Item> batch, int retried) {
    var body = new ByteArrayOutputStream();
    batch.forEach(item -> body.writeBytes(ByteStreams.toArray(item.lines())));
    return Async.attempt(() -> post.apply(body.toByteArray()))
        .thenCompose(
            response ->
                response
                    .bytes(MAX_REPLY_BYTES)
                    .thenApply(reply -> verdicts(response, reply, batch.size())))
        .exceptionally(
            failure ->
                Collections.nCopies(
                    batch.size(), new Verdict(503, StreamException.describe(failure))))
        .thenCompose(verdicts -> settle(batch, verdicts, retried));
  }

  /** A bulk request answers 200 also when some of its items have failed. */
  private List<Verdict> verdicts(HttpResponse response, byte[] reply, int count) {
    if (!response.isSuccess()) {
      return Collections.nCopies(
          count, new Verdict(response.status(), "it answered " + response.status()));
    }
    List<Fields> items =
        json.get().decode("reply", ByteBuffer.wrap(reply)).list("items", Fields.class);
    if (items.size() != count) {
      throw new CodecException("its reply does not cover each item");
    }
    return items.stream().map(Bulk::verdict).toList();
  }

  private static Verdict verdict(Fields item) {
    Fields result =
        item.find("delete", Fields.class).orElseGet(() -> item.get("index", Fields.class));
    boolean wasGone = result.find("result", String.class).orElse("").equals("not_found");
    return new Verdict(
        wasGone ? 200 : result.get("status", Long.class),
        result
            .find("error", Fields.class)
            .flatMap(error -> error.find("reason", String.class))
            .orElse(""));
  }

  private CompletableFuture<Void> settle(List<Item> batch, List<Verdict> verdicts, int retried) {
    var again = new ArrayList<Item>();
    for (int i = 0; i < batch.size(); i++) {
      Verdict verdict = verdicts.get(i);
      if (verdict.status() / 100 == 2) {
        batch.get(i).done().complete(null);
      } else if (mayPass(verdict.status()) && retried < retries) {
        again.add(batch.get(i));
      } else {
        counters.increment("opensearch.refused");
        String message = name + ": " + verdict.reason();
        batch
            .get(i)
            .done()
            .completeExceptionally(
                mayPass(verdict.status())
                    ? new OutageException(message, null)
                    : new StreamException(message));
      }
    }
    return again.isEmpty()
        ? completedFuture(null)
        : pause(retried).thenCompose(unused -> send(again, retried + 1));
  }
}
