package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpResponse;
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
 * Indexes each stream under an id that its place decides, so that sending it twice is harmless. One
 * request is under way at a time, and takes along all the streams that completed meanwhile.
 */
final class BulkSink implements Sink {
  private static final int MAX_BATCH_BYTES = 5 << 20;
  private static final int MAX_BATCH_ITEMS = 1000;
  private static final int MAX_REPLY_BYTES = 8 << 20;
  private static final Duration FIRST_PAUSE = Duration.ofMillis(50);
  private static final int MAX_DOUBLINGS = 9;

  private final String name;
  private final Function<byte[], CompletableFuture<HttpResponse>> post;
  private final Supplier<Codec> json;
  private final int retries;
  private final Counters counters;
  private final Deque<Item> waiting = new ArrayDeque<>();
  private boolean sending;

  private record Item(ByteBuffer lines, CompletableFuture<Void> indexed) {}

  /** How an item did. No answer counts as status 503. */
  private record Verdict(long status, String reason) {
    boolean mayPass() {
      return status == 429 || status == 502 || status == 503 || status == 504;
    }
  }

  BulkSink(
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

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return Text.read(stream)
        .thenCompose(text -> enqueue(new Item(lines(text), new CompletableFuture<>())));
  }

  private ByteBuffer lines(Text text) {
    UUID id =
        UUID.nameUUIDFromBytes(
            (text.page() + " " + text.passage() + " " + text.document()).getBytes(UTF_8));
    byte[] action =
        json.get()
            .encode("action", new Fields().put("index", new Fields().put("_id", id.toString())));
    byte[] source =
        json.get()
            .encode(
                "source",
                new Fields()
                    .put("document", text.document())
                    .put("page", text.page())
                    .put("passage", text.passage())
                    .put("text", text.words()));
    return ByteBuffer.allocate(action.length + source.length + 2)
        .put(action)
        .put((byte) '\n')
        .put(source)
        .put((byte) '\n')
        .flip();
  }

  private CompletableFuture<Void> enqueue(Item item) {
    synchronized (this) {
      waiting.add(item);
      if (sending) {
        return item.indexed();
      }
      sending = true;
    }
    Async.repeat(
        () -> {
          List<Item> batch = nextBatch();
          return batch.isEmpty()
              ? completedFuture(false)
              : send(batch, 0).thenApply(unused -> true);
        });
    return item.indexed();
  }

  private synchronized List<Item> nextBatch() {
    var batch = new ArrayList<Item>();
    for (long bytes = 0;
        !waiting.isEmpty() && bytes < MAX_BATCH_BYTES && batch.size() < MAX_BATCH_ITEMS; ) {
      bytes += waiting.element().lines().remaining();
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
    return items.stream()
        .map(item -> item.get("index", Fields.class))
        .map(
            item ->
                new Verdict(
                    item.get("status", Long.class),
                    item.find("error", Fields.class)
                        .flatMap(error -> error.find("reason", String.class))
                        .orElse("")))
        .toList();
  }

  private CompletableFuture<Void> settle(List<Item> batch, List<Verdict> verdicts, int retried) {
    var again = new ArrayList<Item>();
    for (int i = 0; i < batch.size(); i++) {
      Verdict verdict = verdicts.get(i);
      if (verdict.status() / 100 == 2) {
        batch.get(i).indexed().complete(null);
      } else if (verdict.mayPass() && retried < retries) {
        again.add(batch.get(i));
      } else {
        counters.increment("opensearch.refused");
        batch
            .get(i)
            .indexed()
            .completeExceptionally(new StreamException(name + ": " + verdict.reason()));
      }
    }
    return again.isEmpty()
        ? completedFuture(null)
        : Async.after(FIRST_PAUSE.multipliedBy(1L << Math.min(retried, MAX_DOUBLINGS)))
            .thenCompose(unused -> send(again, retried + 1));
  }
}
