package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.kit.Attribute;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The answers that a real server gives only under load. */
class BulkTest {
  private final BlockingQueue<Call> calls = new LinkedBlockingQueue<>();
  private final Bulk bulk = new Bulk("cluster", this::post, JsonCodec::new, 3, new Counters());

  private record Call(String body, CompletableFuture<HttpResponse> answer) {
    Call answer(int status, int... items) {
      String each =
          IntStream.of(items)
              .mapToObj("{\"index\":{\"status\":%d,\"error\":{\"reason\":\"why\"}}}"::formatted)
              .collect(Collectors.joining(","));
      answer.complete(
          HttpResponse.of(status)
              .withBody("application/json", ("{\"items\":[" + each + "]}").getBytes(UTF_8)));
      return this;
    }
  }

  private CompletableFuture<HttpResponse> post(byte[] body) {
    var call = new Call(new String(body, UTF_8), new CompletableFuture<>());
    calls.add(call);
    return call.answer();
  }

  @Test
  void eachItemHasItsOwnFateAndOnlyThoseThatMayPassGoAgain() throws InterruptedException {
    List<CompletableFuture<Void>> writes =
        Stream.of("a", "b", "c", "d")
            .map(name -> bulk.index(name, new Fields().put("document", name)))
            .toList();
    String first = calls.take().answer(429).body();
    assertThat(calls.take().answer(200, 201).body()).isEqualTo(first).hasLineCount(2);
    assertThat(calls.take().answer(200, 200, 400, 429).body()).hasLineCount(6);
    assertThat(calls.take().answer(200, 201).body()).hasLineCount(2).contains("\"document\":\"d\"");
    assertThatThrownBy(() -> Async.await(writes.get(2))).hasMessage("cluster: why");
    assertThat(
            writes.stream().map(write -> write.handle((unused, failure) -> failure == null).join()))
        .containsExactly(true, true, false, true);
  }

  @Test
  void stagedPartsShareARequestAndTheCommitHearsOfARefusal() throws InterruptedException {
    var nowhere =
        new Cluster(
            "cluster",
            (method, path, body) -> completedFuture(HttpResponse.of(404)),
            JsonCodec::new,
            0);
    var sink =
        new ClusterSink(
            bulk,
            new ClusterReader(nowhere, "/docs"),
            stream -> completedFuture(new Text(stream.metadata(), "")));
    for (long passage = 1; passage <= 4; passage++) {
      assertThat(
              sink.stage(
                  ByteStreams.of(Attribute.PASSAGE.set(Metadata.named("a"), passage), new byte[0])))
          .isCompleted();
    }
    CompletableFuture<Void> committed = sink.keepOnly(Map.of("a", Set.of()));
    calls.take().answer(200, 201);
    assertThat(committed).isNotDone();
    assertThat(calls.take().answer(200, 201, 400, 201).body()).hasLineCount(6);
    assertThatThrownBy(() -> Async.await(committed)).hasMessage("cluster: why");
  }
}
