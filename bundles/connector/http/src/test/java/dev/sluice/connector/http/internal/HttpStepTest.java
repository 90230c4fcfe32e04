package dev.sluice.connector.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.BusyException;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.ServerSettings;
import dev.sluice.api.transport.http.UpstreamException;
import dev.sluice.kit.Attribute;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Execution(ExecutionMode.CONCURRENT)
class HttpStepTest extends Upstream {
  private final HttpStep step = new HttpStep(http);

  private ByteStream post(Map<String, String> keys) {
    return step.configure(Options.parse(step.options(), keys, Path.of("")))
        .apply(
            ByteStreams.of(
                Metadata.named("ask").withContentType("application/json").withAttribute("a", "b"),
                "{}".getBytes(UTF_8)));
  }

  private String answering(String type, String body) throws IOException {
    return serve(request -> HttpResponse.of(200).withBody(type, body.getBytes(UTF_8)));
  }

  @Test
  void postsTheStreamWithItsHeadersAndGivesTheReply() throws IOException {
    HttpHandler echo =
        request -> {
          requests.add(request);
          return request
              .bytes(100)
              .thenApply(body -> HttpResponse.of(200).withBody("text/x-echo", body));
        };
    String url =
        "http://" + http.listen(HostPort.parse("0"), ServerSettings.plain(), echo).address();
    ByteStream reply =
        post(
            Map.of("url", url + "/v1?a=1&a=2", "token", "secret", "headers", "X-One: 1|x-two:a;b"));

    assertThat(reply.settledMetadata().join().contentType()).contains("text/x-echo");
    assertThat(reply.metadata().attributes()).containsEntry("a", "b");
    assertThat(read(reply)).isEqualTo("{}");
    assertThat(requests.get(0).uri()).hasToString("/v1?a=1&a=2");
    assertThat(requests.get(0).headers())
        .containsAllEntriesOf(
            Map.of(
                "authorization",
                "Bearer secret",
                "x-one",
                "1",
                "x-two",
                "a;b",
                "content-type",
                "application/json"));
    assertThat(step.isRemoteSafe()).isFalse();
  }

  @Test
  void secretsComeFromTheEnvironment() {
    Options options =
        Options.parse(
            Remote.options(), Map.of("token-env", "A", "headers", "x-api-key:$B"), Path.of(""));
    var remote =
        new Remote("http://127.0.0.1:1/", options, name -> Optional.of("value-of-" + name + "\n"));
    assertThat(remote.sign(HttpRequest.of("POST", remote.url())).headers())
        .isEqualTo(Map.of("authorization", "Bearer value-of-A", "x-api-key", "value-of-B"));
  }

  @Test
  void refusalKeepsItsStatusBodyAndRetryAfterAlone() throws IOException {
    String url =
        serve(
            request ->
                HttpResponse.of(429)
                    .withHeader("retry-after", "7")
                    .withHeader("set-cookie", "a=b")
                    .withBody("text/plain", "slow down".getBytes(UTF_8)));
    assertThatThrownBy(() -> read(post(Map.of("url", url))))
        .hasMessageContaining("answered 429: slow down")
        .isInstanceOfSatisfying(
            BusyException.class,
            busy -> assertThat(busy.retryAfter()).contains(Duration.ofSeconds(7)))
        .cause()
        .isInstanceOfSatisfying(
            UpstreamException.class,
            refusal -> {
              assertThat(refusal.answer().status()).isEqualTo(429);
              assertThat(refusal.answer().headers())
                  .isEqualTo(Map.of("retry-after", "7", "content-type", "text/plain"));
              assertThat(read(refusal.answer().body())).isEqualTo("slow down");
            });
  }

  @Test
  void aCallersPathIsAppendedOnlyIfItStaysBelowTheUrl() throws IOException {
    String url =
        serve(
            request ->
                HttpResponse.of(200)
                    .withBody("text/plain", request.uri().toString().getBytes(UTF_8)));
    var step = new HttpStep(http);
    Transform post =
        step.configure(
            Options.parse(
                step.options(), Map.of("url", url + "/?v=1", "append-path", "true"), Path.of("")));
    Function<String, String> call =
        path ->
            read(
                post.apply(
                    ByteStreams.of(
                        Attribute.RUN_PATH.set(Metadata.named("a"), path), new byte[0])));
    assertThat(call.apply("/models/a.b:c")).endsWith("/models/a.b:c?v=1").doesNotContain("//");
    for (String path :
        List.of("/../admin", "/a/..", "/%2e%2e/b", "//host/a", "/..;/a", "@host/", "/a\\..\\b")) {
      assertThatThrownBy(() -> call.apply(path), path).hasMessageContaining("lead out");
    }
  }

  @Test
  void serverThatIsGoneIsABadGatewayWhoseSummaryNamesNoHost() throws IOException {
    String url = answering("text/plain", "");
    http.close();
    assertThatThrownBy(() -> read(post(Map.of("url", url))))
        .isInstanceOf(OutageException.class)
        .cause()
        .isInstanceOfSatisfying(
            UpstreamException.class,
            failure -> {
              assertThat(failure.answer().status()).isEqualTo(502);
              assertThat(failure.summary()).doesNotContain("127.0.0.1");
            });
  }

  @Test
  void replyWithoutItsEndFailsUnlessItIsOneDocument() throws IOException {
    String cut = answering("text/event-stream", "data: a\n\n");
    assertThatThrownBy(() -> read(post(Map.of("url", cut, "end", "[DONE]"))))
        .hasMessageContaining("cut off");
    assertThat(
            read(
                post(
                    Map.of(
                        "url",
                        answering("text/event-stream", "data: [DONE]\n\n"),
                        "end",
                        "[DONE]"))))
        .contains("DONE");
    assertThat(read(post(Map.of("url", answering("application/json", "{}"), "end", "[DONE]"))))
        .isEqualTo("{}");
  }

  @Test
  void cancellationReachesAQuietServer() throws IOException {
    var quiet = new StreamPipe(Metadata.named("quiet"), 100);
    ByteStream reply =
        post(
            Map.of(
                "url",
                serve(request -> HttpResponse.of(200).withBody("text/plain", quiet.stream()))));
    quiet.write(bytes("a"));
    assertThat(reply.read(10).join()).contains(bytes("a"));
    reply.cancel(new CancelledException("enough"));
    assertThat(quiet.cancelled().join()).hasMessageContaining("went away");
  }

  @ParameterizedTest
  @CsvSource({
    "url, //127.0.0.1:1/, http:http://",
    "url, ftp://127.0.0.1:1/, write the URL",
    "token-env, SLUICE_NO_SUCH_VARIABLE, is not set",
    "headers, nonsense, NAME:VALUE",
    "headers, Host:x, cannot be set",
    "token, grüße, ASCII",
    "ca, missing.pem, cannot read"
  })
  void stepThatCannotWorkSaysWhy(String key, String value, String reason) {
    var keys = new HashMap<>(Map.of("url", "http://127.0.0.1:1/"));
    keys.put(key, value);
    assertThatThrownBy(() -> post(keys))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void silenceAfterTheLastEventEndsTheReplyWell() throws IOException {
    var held = new StreamPipe(Metadata.named("held"), 100);
    held.write(bytes("data: [DONE]\n\n"));
    String url =
        serve(request -> HttpResponse.of(200).withBody("text/event-stream", held.stream()));
    assertThat(read(post(Map.of("url", url, "end", "[DONE]", "timeout", "2s"))))
        .isEqualTo("data: [DONE]\n\n");
  }

  private ByteStream after(StreamPipe held, String type, String end, String text)
      throws IOException {
    held.write(bytes(text));
    String url = serve(request -> HttpResponse.of(200).withBody(type, held.stream()));
    ByteStream reply = post(Map.of("url", url, "end", end));
    assertThat(reply.read(100).join()).contains(bytes(text));
    return reply;
  }

  @ParameterizedTest
  @CsvSource({
    "text/event-stream, [DONE], data: [DONE]||",
    "text/event-stream, auto, event: message_stop|data: {}||",
    "application/x-ndjson, auto, {\"done\":true}|"
  })
  void connectionThatOutlastsAKnownEndingIsDroppedThoughItPings(
      String type, String end, String text) throws IOException {
    var held = new StreamPipe(Metadata.named("held"), 100);
    ByteStream reply = after(held, type, end, text.replace('|', '\n'));
    Async.repeat(
        () ->
            Async.after(Duration.ofMillis(300))
                .thenRun(() -> held.write(bytes(type.contains("json") ? "\n" : ": ping\n\n")))
                .thenApply(sent -> !held.cancelled().isDone()));
    assertThat(ByteStreams.readAll(reply, 1000)).succeedsWithin(Duration.ofSeconds(15));
    assertThat(held.cancelled()).succeedsWithin(Duration.ofSeconds(15));
    assertThat(reply.read(1).join()).isEmpty();
  }

  @Test
  void errorWithinTheGraceFailsTheReply() throws IOException {
    var held = new StreamPipe(Metadata.named("held"), 100);
    ByteStream reply = after(held, "text/event-stream", "auto", "data: [DONE]\n\n");
    var rest = ByteStreams.readAll(reply, 1000);
    held.write(bytes("event: error\ndata: late\n\n"));
    assertThatThrownBy(rest::join).hasMessageContaining("reported an error in its reply: late");
  }

  @ParameterizedTest
  @CsvSource({
    "text/event-stream, STOP, data: STOP||",
    "application/x-ndjson, [DONE], {\"a\":\"[DONE]\"}|"
  })
  void markerThatMayOccurMidwayGetsNoGrace(String type, String end, String text)
      throws IOException {
    var held = new StreamPipe(Metadata.named("held"), 100);
    ByteStream reply = after(held, type, end, text.replace('|', '\n'));
    CompletableFuture<?> next = reply.read(100);
    Async.after(Duration.ofSeconds(3)).thenRun(() -> held.write(bytes("more")));
    assertThat(next.join()).isEqualTo(Optional.of(bytes("more")));
  }
}
