package dev.sluice.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.ServerSettings;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Execution(ExecutionMode.CONCURRENT)
@ResourceLock("http")
class HttpTest {
  private static final Duration TIMEOUT = Duration.ofMillis(400);
  private static final Metadata BODY = Metadata.named("body");
  private static final String BINARY = "application/octet-stream";
  private static final HttpHandler ECHO =
      request ->
          request.bytes(8 << 20).thenApply(bytes -> HttpResponse.of(200).withBody(BINARY, bytes));

  private final Http http = new Http();
  private final Counters counters = new Counters();
  private ServerSettings settings = ServerSettings.plain().counting(counters, "http");
  private URI uri;

  @AfterEach
  void close() {
    http.close();
  }

  private void serve(HttpHandler handler) throws IOException {
    uri =
        URI.create("http://" + http.listen(HostPort.parse("0"), settings, handler).address() + "/");
  }

  private CompletableFuture<HttpResponse> call(HttpRequest request, Duration timeout)
      throws IOException {
    return http.client(new ClientSettings(List.of(), false, timeout)).handle(request);
  }

  private HttpResponse post(ByteStream body) throws IOException {
    return call(HttpRequest.of("POST", uri).withBody(BINARY, body), Duration.ofSeconds(30)).join();
  }

  private HttpResponse get() throws IOException {
    return call(HttpRequest.of("GET", uri), Duration.ofSeconds(30)).join();
  }

  private Socket send(String text) throws IOException {
    var socket = new Socket(uri.getHost(), uri.getPort());
    socket.getOutputStream().write(text.getBytes(UTF_8));
    return socket;
  }

  private String talk(String text) throws IOException {
    try (Socket socket = send(text)) {
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private static ByteStream unsized(byte[] bytes) {
    return ByteStreams.produce(BODY, out -> out.write(bytes), failure -> {});
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 65_536, 5_000_000})
  void bodiesCrossBothWaysWithAndWithoutALength(int length) throws IOException {
    serve(ECHO);
    var bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    assertThat(post(ByteStreams.of(BODY, bytes)).bytes(length).join()).isEqualTo(bytes);
    assertThat(post(unsized(bytes)).bytes(length).join()).isEqualTo(bytes);
  }

  @Test
  void oversizedBodyGets413WhetherOrNotItSaysSo() throws IOException {
    serve(ECHO);
    assertThat(post(ByteStreams.of(BODY, new byte[9 << 20])).status()).isEqualTo(413);
    assertThat(post(unsized(new byte[9 << 20])).status()).isEqualTo(413);
  }

  @Test
  void pipelinedRequestsAreAnsweredInOrder() throws IOException {
    serve(
        request ->
            Async.blocking(
                () ->
                    HttpResponse.of(200)
                        .withBody(BINARY, request.parameter("q").orElseThrow().getBytes(UTF_8))));
    assertThat(
            talk(
                "GET /?q=one HTTP/1.1\r\n\r\nHEAD /?q=two HTTP/1.1\r\n\r\nGET /?q=th%72ee HTTP/1.1\r\nConnection: close\r\n\r\n"))
        .containsSubsequence("200", "one", "200", "200", "three")
        .doesNotContain("two");
  }

  @Test
  void malformedRequestsAreRefusedAndCounted() throws IOException {
    serve(ECHO);
    assertThat(talk("nonsense\r\n\r\n")).startsWith("HTTP/1.1 400");
    assertThat(talk("GET /%zz HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 400");
    assertThat(talk("GET / HTTP/1.1\r\nX: " + "x".repeat(9000) + "\r\n\r\n"))
        .startsWith("HTTP/1.1 431");
    assertThat(talk("POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n"))
        .startsWith("HTTP/1.1 400");
    assertThat(counters.get("http.malformed")).isEqualTo(4);
  }

  @Test
  void clientThatIsSlowToSendIsCutOff() throws IOException {
    settings = settings.withLimits(TIMEOUT, 10);
    serve(ECHO);
    assertThat(talk("GET / HTTP/1.1\r\nHost:")).isEmpty();
    assertThat(talk("POST / HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf")).startsWith("HTTP/1.1 408");
    assertThat(counters.get("http.slow")).isEqualTo(2);
  }

  @Test
  void clientThatDoesNotReadHoldsTheBodyBackAndIsCutOff() throws IOException {
    settings = settings.withLimits(TIMEOUT, 10);
    var aborted = new CompletableFuture<Throwable>();
    ByteStreams.Producer gigabyte =
        out -> {
          for (int i = 0; i < 1024; i++) {
            out.write(new byte[1 << 20]);
          }
        };
    serve(
        request ->
            completedFuture(
                HttpResponse.of(200)
                    .withBody(BINARY, ByteStreams.produce(BODY, gigabyte, aborted::complete))));
    try (Socket unused = send("GET / HTTP/1.1\r\n\r\n")) {
      assertThat(aborted).succeedsWithin(Duration.ofSeconds(30));
    }
    assertThat(counters.get("http.slow")).isPositive();
  }

  @Test
  void connectionsPastTheLimitAreClosed() throws IOException {
    settings = settings.withLimits(Duration.ofSeconds(30), 1);
    serve(ECHO);
    try (Socket first = send("GET / HTTP/1.1\r\n\r\n")) {
      assertThat(first.getInputStream().read()).isEqualTo('H');
      assertThat(talk("")).isEmpty();
    }
    assertThat(counters.get("http.busy")).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void bodyThatFailsAfterItsLastByteNeverLooksComplete(boolean sized) throws IOException {
    var pipe = new StreamPipe(sized ? BODY.withLength(3) : BODY, 1);
    pipe.write(ByteBuffer.allocate(3))
        .thenRun(() -> pipe.fail(new StreamException("bad checksum")));
    serve(request -> completedFuture(HttpResponse.of(200).withBody(BINARY, pipe.stream())));
    assertThatThrownBy(() -> get().bytes(10).join()).hasCauseInstanceOf(IOException.class);
  }

  @Test
  void failingUploadFailsTheCallWithItsReason() throws IOException {
    serve(ECHO);
    var pipe = new StreamPipe(BODY.withLength(3), 1);
    pipe.write(ByteBuffer.allocate(3))
        .thenRun(() -> pipe.fail(new StreamException("bad checksum")));
    assertThatThrownBy(() -> post(pipe.stream())).hasMessageContaining("bad checksum");
  }

  @Test
  void redirectIsNotFollowed() throws IOException {
    serve(request -> completedFuture(HttpResponse.of(307).withHeader("Location", "/elsewhere")));
    assertThat(get().header("LOCATION")).contains("/elsewhere");
  }

  @Test
  void silentServerTimesOut() throws IOException {
    serve(
        request ->
            new CompletableFuture<HttpResponse>()
                .completeOnTimeout(HttpResponse.of(200), 2, TimeUnit.SECONDS));
    assertThatThrownBy(call(HttpRequest.of("GET", uri), TIMEOUT)::join)
        .hasMessageContaining("did not answer");
  }

  @Test
  void stalledReplyTimesOut() throws IOException {
    serve(
        request ->
            completedFuture(
                HttpResponse.of(200).withBody(BINARY, new StreamPipe(BODY, 1).stream())));
    get().body().cancel(new CancelledException("only to warm the client up"));
    assertThatThrownBy(
            () -> call(HttpRequest.of("GET", uri), Duration.ofSeconds(1)).join().bytes(1).join())
        .hasMessageContaining("stalled");
  }

  @Test
  void takenPortAndClosedPortAreNamed() throws IOException {
    serve(ECHO);
    assertThatThrownBy(() -> http.listen(HostPort.parse(uri.getAuthority()), settings, ECHO))
        .hasMessageStartingWith("cannot listen on " + uri.getAuthority());
    http.close();
    assertThatThrownBy(this::get).hasMessageContaining("cannot reach " + uri.getAuthority());
  }

  @Test
  void servedConnectionOutlivesOneThatNeverAsked() throws IOException {
    settings = settings.withLimits(TIMEOUT, 10).withIdle(Duration.ofMinutes(5));
    serve(ECHO);
    try (Socket served = send("GET / HTTP/1.1\r\n\r\n")) {
      assertThat(served.getInputStream().read()).isEqualTo('H');
      for (int i = 0; i < 2; i++) {
        try (Socket silent = send("")) {
          assertThat(silent.getInputStream().read()).isEqualTo(-1);
        }
      }
      served
          .getOutputStream()
          .write("POST / HTTP/1.0\r\ncontent-length: 5\r\n\r\nagain".getBytes(UTF_8));
      assertThat(served.getInputStream().readAllBytes()).asString(UTF_8).endsWith("again");
    }
  }

  @Test
  void failedBodyResetsTheConnectionOfAClientThatKnowsNoChunks() throws IOException {
    var body = new StreamPipe(BODY, 10);
    serve(request -> completedFuture(HttpResponse.of(200).withBody(BINARY, body.stream())));
    try (Socket proxy = send("GET / HTTP/1.0\r\n\r\n")) {
      assertThat(proxy.getInputStream().read()).isEqualTo('H');
      body.fail(new StreamException("cut"));
      assertThatThrownBy(proxy.getInputStream()::readAllBytes).hasMessageContaining("reset");
    }
  }
}
