package dev.sluice.itests.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.sluice.itests.support.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.Charset;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a caller of {@code /run} gets and can do, whatever else its route has. */
class CallersTest extends Workplace {
  private static final String TOKEN = "t".repeat(32);

  private final HttpClient client =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
  private String address;

  private void serve(String routes) throws IOException {
    address = Ports.freeTcp();
    begin(
        "services: {pimp: {listen: '%s', token: %s, tls: false}}\nroutes:\n%s"
            .formatted(address, TOKEN, routes));
  }

  private HttpResponse<String> run(String route, String body, String meta) throws Exception {
    return client.send(
        HttpRequest.newBuilder(URI.create("http://" + address + "/run/" + route))
            .header("Authorization", "Bearer " + TOKEN)
            .header("Pimp-Meta", meta)
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  @Test
  void upstreamsRefusalPassesMoreStepsAndSinks() throws Exception {
    var upstream = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    upstream.createContext(
        "/",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          exchange.getResponseHeaders().add("Retry-After", "7");
          exchange.sendResponseHeaders(429, -1);
          exchange.close();
        });
    upstream.start();
    try {
      serve(
          """
            tee: {from: 'pimp:tee', steps: [CALL], to: ['pimp:reply', archive/]}
            grep: {from: 'pimp:grep', steps: [CALL, 'grep:data', gzip], to: 'pimp:reply'}
            exec: {from: 'pimp:exec', steps: [CALL, 'exec:cat'], to: 'pimp:reply'}
            after: {from: 'pimp:after', steps: [CALL, 'split:lines', join], to: 'pimp:reply'}
            within: {from: 'pimp:within', steps: ['split:lines', CALL, join], to: 'pimp:reply'}
          """
              .replace("CALL", "'http:http://127.0.0.1:" + upstream.getAddress().getPort() + "/'"));

      for (String route : List.of("tee", "grep", "exec", "after", "within")) {
        HttpResponse<String> answer = run(route, "{}", "{}");
        assertThat(answer.statusCode()).as(route).isEqualTo(429);
        assertThat(answer.headers().firstValue("Retry-After")).as(route).contains("7");
      }
    } finally {
      upstream.stop(0);
    }
  }

  @Test
  void upstreamsContentTypePassesAWorker() throws Exception {
    var upstream = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    upstream.createContext(
        "/",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          exchange.getResponseHeaders().add("Content-Type", "text/csv");
          exchange.sendResponseHeaders(200, 1);
          exchange.getResponseBody().write('a');
          exchange.close();
        });
    upstream.start();
    try {
      serve(
          "  far: {from: 'pimp:far', steps: ['http:http://127.0.0.1:%d/'], workers: [local], to: 'pimp:reply'}"
              .formatted(upstream.getAddress().getPort()));

      assertThat(run("far", "{}", "{}").headers().firstValue("Content-Type").orElseThrow())
          .startsWith("text/csv");
    } finally {
      upstream.stop(0);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "ISO-8859-1"})
  void metaKeepsItsLetters(String charset) throws Exception {
    serve("  back: {from: 'pimp:back', to: 'pimp:reply'}");
    String request =
        """
        POST /run/back HTTP/1.1
        Host: localhost
        Connection: close
        Authorization: Bearer %s
        Pimp-Meta: {"user": "Zoë"}
        Content-Length: 1

        a"""
            .formatted(TOKEN)
            .replace("\n", "\r\n");
    String answer;
    try (var socket =
        new Socket(InetAddress.getLoopbackAddress(), URI.create("//" + address).getPort())) {
      socket.getOutputStream().write(request.getBytes(Charset.forName(charset)));
      answer = new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
    Matcher job = Pattern.compile("(?i)content-location: (\\S+)").matcher(answer);
    assertThat(job.find()).as(answer).isTrue();

    HttpResponse<String> chunks =
        client.send(
            HttpRequest.newBuilder(URI.create("http://" + address + job.group(1))).build(),
            HttpResponse.BodyHandlers.ofString());

    assertThat(chunks.body()).contains("Zoë");
  }

  @Test
  void metaSteersNothingAndAWorkersResultFindsItsCaller() throws Exception {
    serve(
        """
          keep: {from: 'pimp:keep', names: origin, to: kept/}
          far: {from: 'pimp:far', steps: ['exec:tr a-z A-Z'], workers: [local], to: 'pimp:reply'}
        """);
    run("keep", "first", "{}");
    String first = names("kept").get(0);

    run("keep", "second", "{\"origin\": \"%s\"}".formatted(first));

    assertThat(names("kept")).hasSize(2).contains(first);
    assertThat(folder.resolve("kept").resolve(first)).hasContent("first");
    assertThat(run("far", "hello", "{}").body()).isEqualTo("HELLO");
  }
}
