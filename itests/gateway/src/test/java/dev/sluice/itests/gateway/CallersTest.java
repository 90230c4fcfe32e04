package dev.sluice.itests.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.sluice.itests.support.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a caller of {@code /run} gets and can do, whatever else its route has. */
class CallersTest extends Workplace {
  private static final String TOKEN = "t".repeat(32);

  private final HttpClient client =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
  private String address;

  private void serve(String routes) throws IOException {
    address = Ports.freeTcp();
    start(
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
