package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import dev.sluice.store.sqlite.SqliteStores;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BufferTest extends Gateway {
  private void open(String options) throws IOException {
    start(options);
    assertThat(create(job, "").status()).isEqualTo(201);
  }

  private Optional<String> state() {
    return poll("").head().header("pimp-state");
  }

  private Store store() throws IOException {
    return new SqliteStores(new Home(folder)).open(Endpoint.parse("sqlite:", folder), "pimp");
  }

  @Test
  void creatingIsAuthenticatedAndIdempotent() throws IOException {
    open("");
    assertThat(create(job, "").status()).isEqualTo(200);
    assertThat(create(Job.withRandomKey(job.id()), "").status()).isEqualTo(409);
    assertThat(create(Job.random(), ",\"ttlMs\":0").status()).isEqualTo(400);
    assertThat(
            call(request("PUT", "/pimp/" + UUID.randomUUID(), "guess", "{\"writeKey\":\"k\"}"))
                .status())
        .isEqualTo(401);
  }

  @Test
  void pollGivesChunksInOrderFromAnIndex() throws IOException {
    open("");
    assertThat(write(chunk(3, "c"), chunk(0, METADATA), chunk(1, "a")).body())
        .isEqualTo("{\"written\":3,\"duplicates\":0}");
    assertThat(poll("?from=2").body())
        .isEqualTo(
            "{\"chunks\":[{\"jobId\":\"%s\",\"index\":3,\"value\":\"c\",\"done\":false,\"createdAt\":1,\"error\":null}],\"nextIndex\":4}",
            job.id());
    assertThat(stored()).map(Envelope::index).containsExactly(0L, 1L, 3L);
    assertThat(poll("?from=9").body()).isEqualTo("{\"chunks\":[],\"nextIndex\":9}");
    assertThat(poll("").head().header("cache-control")).contains("no-store");
    assertThat(Stream.of("-1", "x", "1.5", "").map(from -> poll("?from=" + from).status()))
        .containsOnly(400);
  }

  @Test
  void pollGivesAllChunksHoweverManyPagesTheyTake() throws IOException {
    open("");
    List<Envelope> chunks =
        IntStream.range(0, 1500)
            .mapToObj(i -> chunk(i, i == 0 ? METADATA : "x".repeat(i % 500 == 1 ? 200_000 : i)))
            .toList();
    post(job.writeKey(), batch(chunks));
    assertThat(stored()).isEqualTo(chunks);
    assertThat(wire.decode("poll", poll("").body().getBytes(UTF_8)).get("nextIndex", Long.class))
        .isEqualTo(1500);
  }

  @Test
  void firstWriteOfAnIndexWins() throws IOException {
    open("");
    write(chunk(0, METADATA), chunk(2, "first"), chunk(2, "second"));
    Answer repeat = write(chunk(0, METADATA), chunk(2, "third"));
    assertThat(repeat.status()).isEqualTo(200);
    assertThat(repeat.body()).isEqualTo("{\"written\":0,\"duplicates\":2}");
    assertThat(write(chunk(1, "gap"), chunk(2, "fourth")).status()).isEqualTo(201);
    assertThat(stored()).map(Envelope::value).containsExactly(METADATA, "gap", "first");
  }

  @Test
  void simultaneousWritesThroughTwoGatewaysLoseNothing() throws IOException {
    open("");
    List<String> gateways = new ArrayList<>(List.of(address));
    start("");
    gateways.add(address);
    var writes = new ArrayList<CompletableFuture<HttpResponse>>();
    for (int i = 0; i < 40; i++) {
      address = gateways.get(i % 2);
      writes.add(
          network.handle(
              request(
                  "POST",
                  "/pimp/" + job.id() + "/chunks",
                  job.writeKey(),
                  batch(List.of(chunk(1 + i / 2, "v"))))));
    }
    assertThat(
            writes.stream()
                .collect(
                    Collectors.groupingBy(write -> write.join().status(), Collectors.counting())))
        .isEqualTo(Map.of(201, 20L, 200, 20L));
    assertThat(stored()).hasSize(20);
  }

  @Test
  void jobCompletesOnlyOnceItsGapIsFilledAndTakesNothingPastItsEnd() throws IOException {
    open("");
    assertThat(state()).contains("CREATED");
    write(chunk(0, METADATA), last(3, "c"));
    assertThat(state()).contains("ACTIVE");
    assertThat(write(chunk(4, "d")).status()).isEqualTo(409);
    assertThat(write(last(2, "b")).status()).isEqualTo(409);
    write(chunk(1, "a"), chunk(2, "b"));
    assertThat(state()).contains("COMPLETED");
  }

  @Test
  void wrongKeysAreRefusedAndAFirstWriterClaimsNothing() throws IOException {
    start("");
    String body = batch(List.of(chunk(0, METADATA)));
    assertThat(post(job.writeKey(), body).status()).isEqualTo(401);
    assertThat(poll("").body()).isEqualTo("{\"chunks\":[],\"nextIndex\":0}");
    Job other = Job.random();
    create(other, "");
    create(job, "");
    assertThat(Stream.of("", "wrong", other.writeKey(), TOKEN).map(key -> post(key, body).status()))
        .containsOnly(401);
    assertThat(stored()).isEmpty();
    assertThat(counters.get("pimp.refused.401")).isEqualTo(5);
  }

  @Test
  void readKeyGuardsPolls() throws IOException {
    start("");
    create(job, ",\"readKey\":\"reader\"");
    assertThat(
            Stream.of("", job.writeKey(), "reader", TOKEN)
                .map(key -> call(request("GET", "/pimp/" + job.id(), key, "")).status()))
        .containsExactly(401, 401, 200, 200);
  }

  @Test
  void oneBadChunkStoresNoneOfItsBatch() throws IOException {
    open("");
    String good = batch(List.of(chunk(1, "a"), chunk(0, METADATA)));
    List<String> bad =
        List.of(
            "",
            "[]",
            "{}",
            "{\"chunks\":[]}",
            "{\"chunks\":[1]}",
            good + "x",
            good.substring(0, good.length() - 1),
            good.replace(job.id().toString(), UUID.randomUUID().toString()),
            good.replace("\"index\":0", "\"index\":-1"),
            good.replace("\"index\":0", "\"index\":0.5"),
            good.replace("\"value\":\"a\"", "\"value\":7"),
            good.replace("\"done\":false,", ""),
            good.replace("\"error\":null", "\"error\":\"not done\""),
            good.replace("identity", "hex"),
            good.replace("text/plain", "text/plain\\\\r\\\\nX: y"),
            good.replace("identity", "identity\\\",\\\"compression\\\":\\\"gzip"));
    assertThat(bad)
        .allSatisfy(body -> assertThat(post(job.writeKey(), body).status()).isEqualTo(400));
    assertThat(stored()).isEmpty();
    assertThat(post(job.writeKey(), good).status()).isEqualTo(201);
  }

  @Test
  void oversizedValueAndBodyGet413() throws IOException {
    open("max-body=1MiB");
    String full = "é".repeat(128 * 1024);
    assertThat(write(chunk(1, full + "x")).status()).isEqualTo(413);
    assertThat(write(chunk(1, full), chunk(2, full), chunk(3, full), chunk(4, full)).status())
        .isEqualTo(413);
    assertThat(write(chunk(1, full)).status()).isEqualTo(201);
  }

  @Test
  void jobCapsLeaveRoomForAnErrorChunk() throws IOException {
    open("job.maxBytes=4&job.maxChunks=3");
    assertThat(write(chunk(0, METADATA), chunk(1, "12345")).status()).isEqualTo(413);
    assertThat(write(chunk(0, METADATA), chunk(1, "12"), chunk(2, "34")).status()).isEqualTo(201);
    assertThat(write(last(3, "")).status()).isEqualTo(413);
    assertThat(write(error(3, "too long")).status()).isEqualTo(201);
    assertThat(state()).contains("FAILED");
  }

  @Test
  void fullBufferAsksForPatience() throws IOException {
    open("quota=2KiB");
    Answer refusal = write(chunk(0, METADATA), chunk(1, "x".repeat(2048)));
    assertThat(refusal.status()).isEqualTo(429);
    assertThat(refusal.head().header("retry-after")).contains("1");
  }

  @Test
  void expiredJobIsErasedAndAnswers410() throws IOException {
    open("job.ttlMs=1500");
    assertThat(write(chunk(0, METADATA), last(1, "a")).status()).isEqualTo(201);
    await().until(() -> poll("").status() == 410);
    assertThat(write(chunk(0, METADATA)).status()).isEqualTo(410);
    assertThat(create(job, "").status()).isEqualTo(410);
    try (Store store = store()) {
      assertThat(store.list("chunk/", "", 10, 1000).join().entries()).isEmpty();
    }
  }

  @Test
  void cancelNeedsAKeyAndLeavesATombstone() throws IOException {
    open("");
    write(chunk(0, METADATA));
    assertThat(
            Stream.of("", "wrong", job.writeKey(), TOKEN)
                .map(key -> call(request("DELETE", "/pimp/" + job.id(), key, "")).status()))
        .containsExactly(401, 401, 204, 204);
    assertThat(poll("").status()).isEqualTo(410);
    assertThat(write(chunk(1, "a")).status()).isEqualTo(410);
  }

  @Test
  void waitingPollIsAnsweredByAWrite() throws IOException {
    open("");
    CompletableFuture<Answer> waiting = Async.blocking(() -> poll("?wait=20000"));
    assertThat(chunks(poll("?wait=200").body())).isEmpty();
    assertThat(waiting).isNotDone();
    write(chunk(0, METADATA));
    assertThat(chunks(waiting.join().body())).hasSize(1);
  }

  @Test
  void corsIsForExactOriginsOnErrorsToo() throws IOException {
    start("cors-origins=https://App.example:443/");
    BiFunction<String, String, Optional<String>> allowed =
        (method, origin) ->
            call(request(method, "/pimp/nonsense", "", "").withHeader("Origin", origin))
                .head()
                .header("access-control-allow-origin");
    assertThat(allowed.apply("OPTIONS", "https://app.example")).contains("https://app.example");
    assertThat(allowed.apply("GET", "https://app.example")).contains("https://app.example");
    assertThat(allowed.apply("GET", "https://app.example.test")).isEmpty();
    assertThat(allowed.apply("OPTIONS", "null")).isEmpty();
  }

  @Test
  void slowClientGets408() throws IOException {
    open("timeout=1500ms");
    var stalled = new StreamPipe(Metadata.named("slow"), 100);
    stalled.write(bytes("{\"chunks\":["));
    network.handle(
        request("POST", "/pimp/" + job.id() + "/chunks", job.writeKey(), "")
            .withBody(Wire.JSON, stalled.stream()));
    await().until(() -> counters.get("pimp.refused.408") == 1);
    assertThat(stored()).isEmpty();
  }

  @Test
  void plainHttpIsNotServed() throws IOException {
    start("");
    try (var socket =
        new Socket(InetAddress.getLoopbackAddress(), HostPort.parse(address).port())) {
      socket.getOutputStream().write("GET /pimp.js HTTP/1.1\r\n\r\n".getBytes(UTF_8));
      assertThat(socket.getInputStream().readAllBytes()).asString(UTF_8).doesNotContain("HTTP");
    }
    await().until(() -> counters.get("pimp.refused.tls") == 1);
  }

  @Test
  void storeHoldsNoKeyAndANewerRecordIsRefused() throws IOException {
    open("");
    try (Store store = store()) {
      byte[] record = store.get("job/" + job.id()).join().orElseThrow();
      assertThat(record).asString(UTF_8).doesNotContain(job.writeKey());
      record[0] = 3;
      store.commit(new Batch().put("job/" + job.id(), record, Batch.NEVER)).join();
    }
    assertThat(poll("").body()).contains("format 3");
  }

  @Test
  void unavailableStoreGives503() throws IOException {
    Store store = store();
    var written = Map.of("listen", "0", "token", TOKEN);
    running.add(
        new Server(
            platform,
            new Routes(),
            store,
            identity,
            Options.parse(provider.options(), written, folder)));
    address = running.get(0).address();
    store.close();
    assertThat(poll("").status()).isEqualTo(503);
  }
}
