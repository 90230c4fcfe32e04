package dev.sluice.testkit;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.http.HttpTransport.Listener;
import dev.sluice.api.transport.http.ServerSettings;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What holds for every HTTP transport. It uses loopback alone. */
public abstract class HttpTransportContract {
  private static final HostPort ANY_PORT = new HostPort("127.0.0.1", 0);

  protected HttpTransportContract() {}

  /** The same transport throughout a test. */
  protected abstract HttpTransport transport();

  @Test
  void headersAndBodiesOfUnknownLengthTravelBothWays() throws IOException {
    byte[] bytes = Checks.noise(700_000);
    HttpHandler echo =
        request ->
            request
                .bytes(Checks.LIMIT)
                .thenApply(
                    body ->
                        HttpResponse.of(201)
                            .withHeader("x-echo", request.header("X-Note").orElse(""))
                            .withBody(
                                "application/octet-stream", FakeStream.completing("out", body)));
    try (Listener listener = listen(ANY_PORT, echo)) {
      HttpResponse response = Checks.get(post(listener, FakeStream.completing("in", bytes)));
      assertThat(response.status()).isEqualTo(201);
      assertThat(response.header("x-echo")).contains("hello");
      assertThat(Checks.get(Checks.read(response.body(), 1000))).isEqualTo(bytes);
    }
  }

  @Test
  void bodyThatFailsNeverLooksComplete() throws IOException {
    HttpResponse cut =
        HttpResponse.of(200).withBody("text/plain", FakeStream.failing("out", Checks.noise(5000)));
    try (Listener listener = listen(ANY_PORT, request -> completedFuture(cut))) {
      Checks.assertFails(
          post(listener, nothing()).thenCompose(r -> r.bytes(Checks.LIMIT)), "the body");
    }
  }

  @Test
  void refusalOfAHandlerBecomesItsStatus() throws IOException {
    try (Listener listener =
        listen(ANY_PORT, request -> failedFuture(new HttpException(409, "taken")))) {
      assertThat(Checks.get(post(listener, nothing())).status()).isEqualTo(409);
    }
  }

  @Test
  void portIsTakenUntilTheListenerHasClosed() throws IOException {
    HttpHandler handler = request -> completedFuture(HttpResponse.of(204));
    HostPort address;
    try (Listener first = listen(ANY_PORT, handler)) {
      address = first.address();
      assertThatThrownBy(() -> listen(first.address(), handler)).isInstanceOf(IOException.class);
    }
    try (Listener second = listen(address, handler)) {
      assertThat(second.address()).isEqualTo(address);
    }
  }

  private static ByteStream nothing() {
    return FakeStream.completing("in", new byte[0]);
  }

  private Listener listen(HostPort address, HttpHandler handler) throws IOException {
    return transport().listen(address, ServerSettings.plain(), handler);
  }

  private CompletableFuture<HttpResponse> post(Listener listener, ByteStream body)
      throws IOException {
    return transport()
        .client(new ClientSettings(List.of(), false, Checks.PATIENCE))
        .handle(
            HttpRequest.of("POST", URI.create("http://" + listener.address() + "/"))
                .withHeader("x-note", "hello")
                .withBody("application/octet-stream", body));
  }
}
