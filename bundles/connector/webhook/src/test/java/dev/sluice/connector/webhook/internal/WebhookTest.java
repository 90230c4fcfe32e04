package dev.sluice.connector.webhook.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.transport.http.Http;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against the JDK's own HTTP server. */
class WebhookTest {
  private final Http http = new Http();
  private final Connector connector =
      new WebhookConnector(http, Spooler.withDefaults(), new Counters());
  private final Deque<Integer> answers = new ArrayDeque<>();
  private final List<String> calls = new CopyOnWriteArrayList<>();
  private HttpServer server;

  @BeforeEach
  void listen() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        call -> {
          Stream<String> headers =
              Stream.of("authorization", "sluice-name", "content-type", "idempotency-key")
                  .map(call.getRequestHeaders()::getFirst);
          calls.add(
              call.getRequestURI()
                  + " "
                  + new String(call.getRequestBody().readAllBytes(), UTF_8)
                  + " "
                  + headers.toList());
          call.sendResponseHeaders(answers.remove(), -1);
          call.close();
        });
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
    http.close();
  }

  private void post(ByteStream stream, Integer... statuses) throws IOException {
    post("/hook?query=a=1%26b=2", stream, statuses);
  }

  private void post(String target, ByteStream stream, Integer... statuses) throws IOException {
    answers.addAll(List.of(statuses));
    String keys = "&tls=false&retries=2&retry-delay=1ms&token=t";
    Endpoint endpoint =
        Endpoint.parse(
            "webhook://127.0.0.1:" + server.getAddress().getPort() + target + keys, Path.of(""));
    Async.await(
        connector
            .sink(
                endpoint,
                Options.parse(connector.options(), endpoint.query(), Path.of("")),
                Sink.Mode.ONE)
            .write(stream));
  }

  private static ByteStream hello() {
    return ByteStreams.of(
        Metadata.named("a\r\nb").withContentType("x\r\ny: z"), "hello".getBytes(UTF_8));
  }

  @Test
  void sameCallIsRepeatedUntilItIsTaken() throws IOException {
    post(hello(), 503, 429, 204);
    assertThat(calls).hasSize(3).containsOnly(calls.get(0));
    assertThat(calls.get(0))
        .startsWith("/hook?a=1&b=2 hello [Bearer t, a%0D%0Ab, application/octet-stream, ");
  }

  @Test
  void refusalIsFinalAndRetriesRunOut() {
    assertThatThrownBy(() -> post(hello(), 400)).hasMessageEndingWith("failed: it answered 400");
    assertThatThrownBy(() -> post(hello(), 500, 500, 502))
        .hasMessageEndingWith("failed 3 times: it answered 502");
  }

  @Test
  void streamThatFailsIsNeverPosted() {
    var cut = new StreamPipe(Metadata.named("cut"), 99);
    cut.write(UTF_8.encode("half"));
    cut.fail(new IOException("cut"));
    assertThatThrownBy(() -> post(cut.stream())).hasMessage("cut");
    assertThat(calls).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "/a%2Fb/c%2Bd?query=sig=x%2By%2F%3D%26sp=%2Frun, /a%2Fb/c%2Bd?sig=x%2By%2F%3D&sp=%2Frun",
    "/a?query=a%3D1%26b%3D2, /a?a=1&b=2",
    "/a?query=firm=A%2526B+C, /a?firm=A%26B+C",
    "/café #1?query=q=é [2], /caf%C3%A9%20%231?q=%C3%A9%20%5B2%5D",
    "/100%25?timeout=9s, /100%25"
  })
  void escapesAreSentAsTheyWereWritten(String written, String sent) throws IOException {
    post(written, hello(), 204);
    assertThat(calls).singleElement().asString().startsWith(sent + " ");
  }
}
