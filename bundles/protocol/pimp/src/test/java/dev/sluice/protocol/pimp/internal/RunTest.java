package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.UpstreamException;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.Names;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunTest extends Gateway {
  private static final String EVENTS = "text/event-stream";

  private final CompletableFuture<ByteStream> input = new CompletableFuture<>();
  private final StreamPipe model = new StreamPipe(Metadata.named("answer"), 1 << 20);

  /** A response whose body is read as far as a test needs it. */
  private static final class Reading {
    final HttpResponse head;
    final StringBuilder text = new StringBuilder();

    Reading(HttpResponse head) {
      this.head = head;
    }

    Reading until(String wanted) {
      while (text.indexOf(wanted) < 0) {
        text.append(UTF_8.decode(head.body().read(1 << 16).join().orElseThrow()));
      }
      return this;
    }

    String rest() {
      return text.append(new String(read(head.body()), UTF_8)).toString();
    }

    String location() {
      return head.header("content-location").orElseThrow();
    }
  }

  private void route(String type, String sinkOptions) throws IOException {
    Sink reply = sink("pimp:reply?" + sinkOptions);
    source("pimp:chat")
        .start(
            stream -> {
              input.complete(stream);
              return reply.write(
                  model.stream().relabel(stream.metadata().asLive().withContentType(type)));
            });
  }

  private Reading run() {
    return open(request("POST", "/run/chat/v1/chat/completions", TOKEN, "{}"));
  }

  private Reading open(HttpRequest request) {
    return new Reading(network.handle(request).join());
  }

  private Reading events(String path, String last) {
    HttpRequest request = request("GET", path, "", "").withHeader("accept", EVENTS);
    return open(last.isEmpty() ? request : request.withHeader("last-event-id", last));
  }

  private int stopJob(String path, String bearer) {
    return call(request("POST", path + "/stop", bearer, "")).status();
  }

  @Test
  void runAnswersAsBytesComeAndItsJobGoesOnWithoutTheCaller() throws IOException {
    start("tls=false");
    route(EVENTS, "");
    Reading run = run();
    assertThat(read(input.join())).asString(UTF_8).isEqualTo("{}");
    assertThat(run.head.headers())
        .containsEntry("content-type", EVENTS)
        .containsEntry("x-accel-buffering", "no");
    model.write(bytes("data: one\n\ndata: t"));
    assertThat(run.until("\n\n").text).hasToString("data: one\n\n");
    run.head.body().cancel(new CancelledException("reload"));

    Reading resumed = events(run.location(), "1");
    model.write(bytes("wo\n\n"));
    resumed.until("two");
    model.complete();
    assertThat(resumed.rest())
        .isEqualTo("retry: 1000\n\ndata: two\nid: 2\n\nevent: done\ndata: {}\nid: end\n\n");
    assertThat(events(run.location(), "end").head.status()).isEqualTo(204);
    assertThat(events(run.location(), "x").head.status()).isEqualTo(400);
    assertThat(events("/pimp/" + job.id(), "").head.status()).isEqualTo(404);
  }

  @Test
  void binaryAnswerHoldsNoByteBack() throws IOException {
    start("");
    route("application/octet-stream", "");
    Reading run = run();
    model.write(bytes("abcd"));
    run.until("abcd");
    model.write(bytes("e"));
    model.complete();
    assertThat(run.rest()).isEqualTo("abcde");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stopReachesAQuietProducerAndKeepsThePartialAnswer(boolean throughAnotherGateway)
      throws IOException {
    start("");
    route(EVENTS, "");
    Reading run = run();
    model.write(bytes("data: part\n\n"));
    run.until("part");
    if (throughAnotherGateway) {
      start("");
    }
    Reading reader = events(run.location(), "").until("part");

    assertThat(stopJob(run.location(), "")).isEqualTo(204);
    assertThat(model.cancelled().join()).isInstanceOf(CancelledException.class);
    assertThat(reader.rest()).contains("event: stopped").doesNotContain("event: done");
    assertThatThrownBy(run.until("event: error")::rest).hasMessageContaining("cut off");
    Answer poll = call(request("GET", run.location(), "", ""));
    assertThat(poll.head().header("pimp-state")).contains("STOPPED");
    assertThat(poll.body()).contains("part", Envelope.STOPPED);
    assertThat(stopJob(run.location(), "")).isEqualTo(204);
  }

  @Test
  void stoppedJobTakesNoMoreAndAFinishedOneStaysComplete() throws IOException {
    start("");
    create(job, "");
    assertThat(stopJob("/pimp/" + job.id(), "")).isEqualTo(204);
    assertThat(write(chunk(0, METADATA)).status()).isEqualTo(410);
    assertThat(stored()).map(Envelope::error).containsExactly(null, Envelope.STOPPED);

    route("text/plain", "");
    model.complete();
    Reading run = run();
    run.rest();
    assertThat(stopJob(run.location(), "")).isEqualTo(204);
    assertThat(events(run.location(), "").rest()).contains("event: done");
  }

  @Test
  void readKeyInTheQueryReadsAndStopsItsOneJob() throws IOException {
    start("");
    route(EVENTS, "");
    String path =
        open(request("POST", "/run/chat", TOKEN, "").withHeader("pimp-read-key", "mine"))
            .location();
    assertThat(events(path, "").head.status()).isEqualTo(401);
    assertThat(events(path + "?key=other", "end").head.status()).isEqualTo(401);
    assertThat(stopJob(path, "other")).isEqualTo(401);
    assertThat(call(request("DELETE", path + "?key=mine", "mine", "")).status()).isEqualTo(401);
    assertThat(call(request("POST", "/run/chat", "mine", "")).status()).isEqualTo(401);
    assertThat(call(request("POST", path + "/stop?key=mine", "", "")).status()).isEqualTo(204);
    assertThat(events(path + "?key=mine", "").rest()).contains("event: stopped");
  }

  @Test
  void quietStreamsGetComments() throws IOException {
    start("comment-interval=10ms");
    route(EVENTS, "");
    Reading run = run();
    assertThat(run.until("\n").text).startsWith(":\n");
    assertThat(events(run.location(), "").until("\n:\n").text).doesNotContain("data");
    model.complete();
    assertThat(run.rest()).matches("(:\n)+");
  }

  @Test
  void failureTellsNoReaderItsDetails() throws IOException {
    start("");
    route(EVENTS, "");
    Reading run = run();
    model.fail(new StreamException("password=hunter2"));
    assertThatThrownBy(run.until("event: error")::rest).hasMessageContaining("cut off");
    assertThat(
            run.text
                + events(run.location(), "").rest()
                + call(request("GET", run.location(), "", "")).body())
        .contains("event: failed")
        .doesNotContain("hunter2");

    create(job, "");
    write(chunk(0, METADATA), error(2, "password=hunter2"));
    assertThat(events("/pimp/" + job.id(), "").rest())
        .contains("event: failed")
        .doesNotContain("hunter2");
  }

  @Test
  void upstreamsRefusalIsTheAnswerAndGivesItsPlaceBack() throws IOException {
    start("");
    source("pimp:chat?max-jobs=1")
        .start(
            stream ->
                failedFuture(
                    StreamException.in(
                        "step",
                        new UpstreamException(
                            "a", "b", () -> HttpResponse.of(429).withHeader("retry-after", "7")))));
    source("pimp:broken").start(stream -> failedFuture(new StreamException("hunter2")));
    assertThat(List.of(run(), run()))
        .allSatisfy(run -> assertThat(run.head.headers()).containsEntry("retry-after", "7"));
    Answer broken = call(request("POST", "/run/broken", TOKEN, ""));
    assertThat(broken.status()).isEqualTo(502);
    assertThat(broken.body()).doesNotContain("hunter2");
    assertThat(call(request("POST", "/run/none", TOKEN, "")).status()).isEqualTo(404);
  }

  @Test
  void readerThatFellBehindGetsAllFromTheStore() throws IOException {
    start("");
    route("text/plain;charset=utf-8", "");
    Reading run = run();
    String line = "x".repeat(100_000);
    for (int i = 0; i < 100; i++) {
      model.write(bytes(i + line)).join();
    }
    model.complete();
    events(run.location(), "1000000").rest();
    assertThat(run.rest())
        .isEqualTo(IntStream.range(0, 100).mapToObj(i -> i + line).collect(Collectors.joining()));
  }

  @Test
  void erasedJobFailsItsReaders() throws IOException {
    start("");
    route(EVENTS, "");
    Reading run = run();
    Reading reader = events(run.location(), "");
    call(request("DELETE", run.location(), TOKEN, ""));
    assertThat(reader.rest()).contains("event: failed", "cancelled");
    assertThat(model.cancelled().join()).hasMessageContaining("cancelled");
  }

  @Test
  void metaCrossesARouteAsAttributes() throws IOException {
    start("");
    route("text/plain", "meta={\"by\":\"sink\"}");
    model.complete();
    Reading run =
        open(
            request("POST", "/run/chat", TOKEN, "")
                .withHeader(
                    "pimp-meta",
                    "{\"user\":\"ada\",\"n\":[1],\"pimp.reply\":\"x\",\"page\":\"2\"}"));
    run.rest();
    assertThat(input.join().metadata().attributes())
        .containsEntry("user", "ada")
        .containsEntry("n", "[1]")
        .doesNotContainKey("page");
    UUID id = Names.jobId(run.location().substring("/pimp/".length()));
    ByteStream copy = client(network, "").receive(id).join();
    sink("pimp:" + job.id()).write(copy).join();
    assertThat(stored().get(0).value())
        .contains("\"meta\":{\"by\":\"sink\",\"n\":[1],\"page\":\"2\",\"user\":\"ada\"}");
  }

  private int trigger(String key, String path, String payload) {
    String body =
        "{\"jobId\":\"%s\",\"writeUrl\":\"%s\",\"writeKey\":\"%s\",\"payload\":{\"p\":\"%s\"}}";
    return call(request(
            "POST",
            "/trigger/chat",
            TOKEN,
            body.formatted(job.id(), scheme + address + path, key, payload)))
        .status();
  }

  @Test
  void triggerNeedsItsJobAndMayBeAsLargeAsMaxBody() throws IOException {
    start("tls=false&write-origins=self&max-body=3MiB");
    route("text/plain", "");
    String path = "/pimp/" + job.id() + "/chunks";
    assertThat(trigger(job.writeKey(), path, "")).isEqualTo(404);
    create(job, "");
    assertThat(trigger("other", path, "")).isEqualTo(409);
    assertThat(trigger(job.writeKey(), "/pimp/" + UUID.randomUUID() + "/chunks", ""))
        .isEqualTo(400);
    assertThat(trigger(job.writeKey(), path, "x".repeat(3 << 20))).isEqualTo(413);
    assertThat(trigger(job.writeKey(), path, "x".repeat(2 << 20))).isEqualTo(202);
    assertThat(read(input.join())).hasSize((2 << 20) + 8);
    stopJob("/pimp/" + job.id(), "");
    assertThat(model.cancelled().join()).hasMessageContaining("stopped");
  }

  @Test
  void idThatCanBeGuessedNeedsAReadKeyAndIsNeverReplaced() throws IOException {
    start("tls=false");
    String id = "018f4e2a-7b3c-7d10-8a55-0123456789ab";
    Supplier<ByteStream> named =
        () -> ByteStreams.of(Metadata.named(id).withContentType(Wire.JSON), "42".getBytes(UTF_8));
    String buffer = "pimp://" + address + "?tls=false&token=" + TOKEN;
    assertThatThrownBy(() -> sink(buffer).write(named.get()).join())
        .hasMessageContaining("needs a read key");
    sink(buffer + "&read-key=k").write(named.get()).join();
    assertThat(events("/pimp/" + id + "?key=k", "").rest()).contains("data: 42");
  }

  @Test
  void plainHttpIsForLoopbackOnly() {
    Options open =
        Options.parse(
            provider.options(),
            Map.of("token", TOKEN, "tls", "false", "listen", "0.0.0.0:0"),
            folder);
    assertThatThrownBy(() -> provider.check(open)).hasMessageContaining("loopback");
    assertThatThrownBy(() -> Names.httpsOrLoopbackUrl("http://192.0.2.1/"))
        .hasMessageContaining("loopback");
  }
}
