package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.client.Client;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClientTest extends Gateway {
  private static final String FAST = "consumer.pollIntervalMs=5&consumer.maxPollIntervalMs=20&";
  private static final Metadata TEXT =
      Metadata.named("notes.txt").withContentType("text/plain; charset=utf-8");

  private final StreamPipe source = new StreamPipe(TEXT, 1);
  private final List<List<Envelope>> batches = new CopyOnWriteArrayList<>();

  @BeforeEach
  void open() throws IOException {
    start("");
    create(job, "");
  }

  /** Passes writes on, and records those that were answered. */
  private CompletableFuture<HttpResponse> recording(HttpRequest request) {
    return request
        .bytes(16 << 20)
        .thenCompose(
            body ->
                network
                    .handle(request.withBody(Wire.JSON, body))
                    .whenComplete(
                        (response, failure) -> batches.add(chunks(new String(body, UTF_8)))));
  }

  private ByteStream receive(String options) {
    return client(network, FAST + options).receive(job.id()).join();
  }

  private static byte[] noise(int length) {
    var bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  @ParameterizedTest
  @CsvSource({"0,none", "0,gzip", "1,none", "3000001,none", "3000001,gzip"})
  void binaryArrivesWithItsNameAndType(int length, String compression) {
    Metadata metadata = Metadata.named("a/b.png").withContentType("image/png");
    client(network, "compression=" + compression)
        .send(job, ByteStreams.of(metadata, noise(length)))
        .join();
    ByteStream received = receive("");
    assertThat(received.metadata())
        .isEqualTo(compression.equals("gzip") ? metadata : metadata.withLength(length));
    assertThat(read(received)).isEqualTo(noise(length));
  }

  @Test
  void metadataGoesAtOnceAndDataWhenTheBatchIsFull() {
    CompletableFuture<Void> sent =
        client(
                this::recording,
                "sender.maxChunksPerBatch=3&sender.maxChunkBytes=4&sender.flushIntervalMs=600000")
            .send(job, source.stream());
    await().until(() -> batches.size() == 1);
    source.write(bytes("aaaabbbbccccdddd"));
    await().until(() -> batches.size() == 2);
    assertThat(stored()).map(Envelope::value).endsWith("aaaa", "bbbb", "cccc");
    source.complete();
    sent.join();
    assertThat(batches).map(List::size).containsExactly(1, 3, 1, 1);
    assertThat(stored())
        .map(Envelope::done)
        .containsExactly(false, false, false, false, false, true);
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "gzip"})
  void partialBatchGoesAfterTheInterval(String compression) {
    client(network, "compression=" + compression).send(job, source.stream());
    source.write(bytes("a token, and then silence"));
    assertThat(
            UTF_8.decode(receive("consumer.waitMs=5000").read(1).join().orElseThrow()).toString())
        .isEqualTo("a");
    source.complete();
  }

  @Test
  void flushIntervalAloneSendsAPartialBatchAndNoSooner() {
    long start = System.nanoTime();
    client(this::recording, "sender.flushIntervalMs=400&sender.heartbeatMs=600000")
        .send(job, source.stream());
    source.write(bytes("a token"));

    await().pollInterval(Duration.ofMillis(5)).until(() -> batches.size() == 2);
    assertThat(Duration.ofNanos(System.nanoTime() - start))
        .isGreaterThanOrEqualTo(Duration.ofMillis(400));
    assertThat(batches.get(1)).map(Envelope::value).containsExactly("a token");
    source.complete();
  }

  @Test
  void quietSourceSendsEmptyChunksAndLearnsOfACancel() {
    Client client = client(network, "sender.heartbeatMs=20");
    CompletableFuture<Void> sent = client.send(job, source.stream());
    await().until(() -> stored().size() > 2);
    assertThat(stored().get(2).value()).isEmpty();
    client.cancel(job).join();
    assertThatThrownBy(sent::join).hasMessageContaining("410: the job was cancelled");
    assertThat(source.cancelled()).isDone();
  }

  @Test
  void failedSourceEndsInAnErrorChunkAfterItsData() {
    source
        .write(bytes("so far"))
        .thenRun(() -> source.fail(new StreamException("the model\ncrashed")));
    assertThatThrownBy(client(network, "").send(job, source.stream())::join)
        .hasMessageContaining("crashed");
    ByteStream received = receive("");
    assertThat(received.read(100).join()).contains(bytes("so far"));
    assertThatThrownBy(received.read(100)::join)
        .hasMessageContaining("the sender failed: the model crashed");
  }

  @Test
  void invalidTextEndsInAnErrorChunk() {
    assertThatThrownBy(client(network, "").send(job, ByteStreams.of(TEXT, new byte[] {-1}))::join)
        .hasMessageContaining("UTF-8");
    assertThatThrownBy(() -> read(receive(""))).hasMessageContaining("encoding=base64");
  }

  @Test
  void senderPastTheCapTellsTheConsumer() {
    Job small = Job.random();
    Client client = client(network, FAST + "job.maxBytes=1000");
    client.create(small).join();
    assertThatThrownBy(client.send(small, ByteStreams.of(TEXT, new byte[1001]))::join)
        .hasMessageContaining("413");
    assertThatThrownBy(() -> read(client.receive(small.id()).join()))
        .hasMessageContaining("job.maxBytes");
  }

  @Test
  void secondStreamForAJobIsRefusedRatherThanLost() {
    client(network, "").send(job, ByteStreams.of(TEXT, new byte[1])).join();
    assertThatThrownBy(client(network, "").send(job, ByteStreams.of(TEXT, new byte[2]))::join)
        .hasMessageContaining("already holds a stream");
  }

  @Test
  void duplicatesReorderingGapsAnd5xxChangeNothing() {
    var random = new Random(5);
    var calls = new AtomicInteger();
    HttpHandler faulty =
        request ->
            switch (calls.getAndIncrement() % 5) {
              case 0 -> completedFuture(HttpResponse.of(502));
              case 2 ->
                  network
                      .handle(request)
                      .thenCompose(lost -> lost.bytes(1 << 20))
                      .thenCompose(lost -> failedFuture(new IOException("reset")));
              default ->
                  request.method().equals("GET")
                      ? scrambled(request, random)
                      : network.handle(request);
            };
    byte[] text = "Grüße 😀 ".repeat(40).getBytes(UTF_8);
    Client client = client(faulty, FAST + "sender.maxChunkBytes=9");
    client.send(job, ByteStreams.of(TEXT, text)).join();
    assertThat(read(client.receive(job.id()).join())).isEqualTo(text);
  }

  private CompletableFuture<HttpResponse> scrambled(HttpRequest request, Random random) {
    return network
        .handle(request)
        .thenCompose(response -> response.bytes(1 << 20))
        .thenApply(
            body -> {
              var chunks = new ArrayList<>(chunks(new String(body, UTF_8)));
              chunks.addAll(List.copyOf(chunks));
              chunks.removeIf(chunk -> random.nextInt(3) > 0);
              Collections.shuffle(chunks, random);
              return HttpResponse.of(200).withBody(Wire.JSON, batch(chunks).getBytes(UTF_8));
            });
  }

  @Test
  void bothSidesOutlastARestartOfTheBuffer() throws IOException {
    CompletableFuture<Void> sent =
        client(network, "sender.flushIntervalMs=0").send(job, source.stream());
    CompletableFuture<byte[]> received = ByteStreams.readAll(receive(""), 100);
    source.write(bytes("before ")).join();
    await().until(() -> stored().size() == 2);
    stop();
    source.write(bytes("after"));
    source.complete();
    start("listen=" + address);
    sent.join();
    assertThat(received.join()).asString(UTF_8).isEqualTo("before after");
  }

  @Test
  void gapThatIsNeverFilledIsAStall() {
    write(chunk(0, METADATA), last(2, "b"));
    assertThatThrownBy(() -> read(receive("consumer.stallTimeoutMs=500")))
        .hasMessageContaining("chunk 1 did not come within 500 ms");
  }

  @Test
  void gzipThatInflatesPastTheCapFails() {
    client(network, "compression=gzip").send(job, ByteStreams.of(TEXT, new byte[4 << 20])).join();
    assertThatThrownBy(() -> read(receive("consumer.maxInflatedBytes=1MiB")))
        .hasMessageContaining("inflates to more");
  }

  @Test
  void refusalAndRedirectAreNotRetried() {
    var wrong = new Job(job.id(), "wrong");
    assertThatThrownBy(client(this::recording, "").send(wrong, source.stream())::join)
        .hasMessageContaining("401");
    assertThat(batches).hasSize(1);
    assertThatThrownBy(
            client(request -> completedFuture(HttpResponse.of(307)), "").receive(job.id())::join)
        .hasMessageContaining("307");
  }

  @Test
  void bufferWithAnUntrustedCertificateIsRefused() throws IOException {
    HttpHandler stranger = http.client(new ClientSettings(List.of(), true, Duration.ofSeconds(30)));
    assertThatThrownBy(client(stranger, "").create(Job.random())::join)
        .hasMessageContaining("no trusted authority signed it");
  }
}
