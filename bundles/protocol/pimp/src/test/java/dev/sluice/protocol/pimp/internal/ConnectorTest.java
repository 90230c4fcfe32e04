package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.ServerSettings;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConnectorTest extends Gateway {
  private static final String FAST = "consumer.pollIntervalMs=5";

  private final AtomicInteger runs = new AtomicInteger();

  private CompletableFuture<Void> route(String from, Sink to) throws IOException {
    return source(from)
        .start(
            stream -> {
              runs.incrementAndGet();
              return to.write(stream);
            });
  }

  private Answer trigger(String token, String writeUrl, String key, String payload) {
    String body = "{\"jobId\":\"%s\",\"writeUrl\":\"%s\",\"writeKey\":\"%s\",\"payload\":%s}";
    return call(
        request("POST", "/trigger/echo", token, body.formatted(job.id(), writeUrl, key, payload)));
  }

  private Answer trigger(String payload) {
    return trigger(TOKEN, writeUrl(), job.writeKey(), payload);
  }

  private String writeUrl() {
    return "https://" + address + "/pimp/" + job.id() + "/chunks";
  }

  private String result() {
    return new String(read(client(network, FAST).receive(job.id()).join()), UTF_8);
  }

  private void open() throws IOException {
    start("write-origins=self");
    create(job, "");
  }

  @Test
  void triggerStreamsTheRoutesResultOnceAndNoKeyTravels() throws IOException {
    open();
    Sink reply = sink("pimp:echo");
    var seen = new CompletableFuture<Metadata>();
    route(
        "pimp:echo",
        stream -> {
          seen.complete(stream.metadata());
          return reply.write(stream);
        });
    String payload = "{\"n\": 12345678901234567890123, \"none\": null}";

    assertThat(trigger(payload).status()).isEqualTo(202);
    assertThat(result()).isEqualTo(payload);
    assertThat(trigger(payload).status()).isEqualTo(202);
    assertThat(trigger(TOKEN, writeUrl(), "other", payload).status()).isEqualTo(409);
    assertThat(runs).hasValue(1);
    assertThat(seen.join().toString()).doesNotContain(job.writeKey(), job.id().toString(), TOKEN);
  }

  @Test
  void triggerIsAuthenticatedAndChecked() throws IOException {
    open();
    assertThat(trigger("{}").status()).isEqualTo(404);
    route("pimp:echo?field=prompt", sink("pimp:echo"));
    assertThat(trigger("wrong", writeUrl(), job.writeKey(), "{}").status()).isEqualTo(401);
    assertThat(
            Stream.of("{}", "7", "{", "{\"prompt\":1}").map(payload -> trigger(payload).status()))
        .containsOnly(400);
    assertThat(trigger("{\"prompt\":\"hello\"}").status()).isEqualTo(202);
    assertThat(result()).isEqualTo("hello");
  }

  @Test
  void writeUrlOffTheListIsRefusedAndNeverCalled() throws IOException {
    var calls = new AtomicInteger();
    HostPort second =
        http.listen(
                HostPort.parse("0"),
                ServerSettings.plain().withTls(identity),
                request -> {
                  calls.incrementAndGet();
                  return completedFuture(HttpResponse.of(201));
                })
            .address();
    start("");
    route("pimp:echo", sink("pimp:echo"));
    assertThat(trigger("{}").status()).isEqualTo(403);
    open();
    Function<String, Integer> status = url -> trigger(TOKEN, url, job.writeKey(), "{}").status();
    assertThat(status.apply("https://" + second + "/chunks")).isEqualTo(403);
    assertThat(status.apply("https://" + address + "@" + second + "/chunks")).isEqualTo(400);
    assertThat(status.apply("http://" + address + "/chunks")).isEqualTo(400);
    assertThat(runs).hasValue(0);
    assertThat(calls).hasValue(0);

    start("write-origins=https://" + second);
    assertThat(status.apply("https://" + second + "/chunks")).isEqualTo(202);
    await().until(() -> calls.get() == 3);
    http.close();
  }

  @Test
  void routeThatFailsEarlyGivesMetadataAndAnError() throws IOException {
    open();
    route("pimp:echo", stream -> failedFuture(new StreamException("no such model")));
    trigger("{}");
    assertThatThrownBy(this::result).hasMessageContaining("no such model");
    assertThat(stored()).map(Envelope::error).containsExactly(null, "no such model");
  }

  @Test
  void routeThatWritesElsewhereGivesAnEmptyJob() throws IOException {
    open();
    route("pimp:echo", stream -> ByteStreams.forEach(stream, CompletableFuture::completedFuture));
    trigger("{}");
    assertThat(result()).isEmpty();
  }

  @Test
  void firstOfSeveralPartsNeverLooksLikeTheResult() throws IOException {
    open();
    Sink reply = sink("pimp:echo");
    route(
        "pimp:echo",
        stream ->
            reply
                .write(stream)
                .thenCompose(
                    unused -> reply.write(ByteStreams.of(stream.metadata(), new byte[1]))));
    trigger("{}");
    assertThatThrownBy(this::result).hasMessageContaining("end the steps with join");
  }

  @Test
  void busyRouteSays429AndAClosedOneDrains() throws IOException {
    open();
    var work = new CompletableFuture<Void>();
    Source source = source("pimp:echo?max-jobs=1");
    CompletableFuture<Void> drained = source.start(stream -> work);
    assertThat(trigger("{}").status()).isEqualTo(202);
    assertThat(trigger("{}").status()).isEqualTo(429);
    source.close();
    assertThat(drained).isNotDone();
    work.complete(null);
    drained.join();
    assertThat(result()).isEmpty();
  }

  @Test
  void sourceTriggersASenderAndCancelsItWhenItsSinkFails() throws IOException {
    open();
    Sink reply = sink("pimp:echo?sender.heartbeatMs=20");
    var endless = new CompletableFuture<StreamPipe>();
    route(
        "pimp:echo",
        stream -> {
          endless.complete(new StreamPipe(stream.metadata().withoutLength(), 1));
          return reply.write(endless.join().stream());
        });

    source(
            "pimp://%s?token=%s&trigger=https://%s/trigger/echo&%s"
                .formatted(address, TOKEN, address, FAST))
        .start(
            stream -> {
              stream.cancel(new CancelledException("enough"));
              return failedFuture(new CancelledException("enough"));
            })
        .join();

    assertThat(endless.join().cancelled().join()).hasMessageContaining("the job was cancelled");
  }

  @Test
  void streamWithoutATriggerBecomesAJobInOurOwnBuffer() throws IOException {
    start("");
    sink("pimp:tokens")
        .write(ByteStreams.of(Metadata.named(job.id().toString()), "hi".getBytes(UTF_8)))
        .join();
    var received = new CompletableFuture<byte[]>();
    source("pimp:" + job.id())
        .start(stream -> ByteStreams.readAll(stream, 10).thenAccept(received::complete))
        .join();
    assertThat(received.join()).asString(UTF_8).isEqualTo("hi");
    assertThat(result()).isEqualTo("hi");
  }

  @Test
  void streamIntoOurOwnBufferOutlastsARestartOfTheService() throws IOException {
    start("");
    var pipe = new StreamPipe(Metadata.named("tokens"), 100);
    CompletableFuture<Void> written = sink("pimp:" + job.id()).write(pipe.stream());
    await().until(() -> stored().size() == 1);
    stop();
    pipe.write(bytes("late"));
    pipe.complete();
    start("");
    written.join();
    assertThat(result()).isEqualTo("late");
  }

  @ParameterizedTest
  @CsvSource({
    "pimp://127.0.0.1:1/report, version 4 UUID",
    "pimp://127.0.0.1:1, names no job",
    "pimp:a/b, a name is",
    "pimp://127.0.0.1:1?trigger=http://127.0.0.1:1/, https://",
    "pimp://127.0.0.1:1?trigger=https://127.0.0.1:1/&payload=[], not a JSON object",
    "pimp:a?compression=gzip&encoding=identity, needs encoding=base64"
  })
  void endpointThatCannotWorkSaysWhy(String endpoint, String reason) {
    assertThatThrownBy(() -> source(endpoint))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining(reason);
  }

  @ParameterizedTest
  @CsvSource({
    "store=mongo://x, is not installed",
    "store=jobs.db, is a URI",
    "key=node.key, go together",
    "cors-origins=*, wildcard",
    "write-origins=http://127.0.0.1, https://",
    "jwt-key=short, 32 characters"
  })
  void serviceThatCannotWorkSaysWhy(String options, String reason) {
    assertThatThrownBy(() -> start(options))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining(reason);
  }
}
