package dev.sluice.itests.pimp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.ServerSettings;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.transport.http.Http;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** Runs, commands and downloads through the launcher. */
class PlainHttpTest extends Scenario {
  @Test
  void stderrOfACommandReachesTheLogAndNoReader() throws IOException {
    address = Ports.freeTcp();
    Files.writeString(
        folder.resolve("sluice.yaml"),
        """
        services:
          pimp: {listen: "%s", token: "%s", tls: false, write-origins: [self]}
        routes:
          leak: {from: "pimp:leak", steps: ["exec:cat; printf 'hunter%%s' 2 >&2; exit 3"], to: "pimp:reply"}
        """
            .formatted(address, TOKEN));
    Run gateway = sluice.begin("run", "sluice.yaml").awaitMessage("gateway ready");

    Run triggered =
        sluice
            .call(
                "pipe",
                "pimp://%s?tls=false&trigger=http://%<s/trigger/leak".formatted(address),
                "-")
            .expectExit(1);
    assertThat(triggered.messages()).contains("exit code 3").doesNotContain("hunter2");
    gateway.awaitMessage("hunter2");

    try (var http = new Http()) {
      HttpHandler client =
          http.client(new ClientSettings(List.of(), false, Duration.ofSeconds(30)));
      URI base = URI.create("http://" + address);
      HttpResponse run =
          client
              .handle(
                  HttpRequest.of("POST", base.resolve("/run/leak"))
                      .withHeader("authorization", "Bearer " + TOKEN))
              .join();
      assertThatThrownBy(() -> run.bytes(1000).join()).hasMessageContaining("cut off");
      HttpRequest poll =
          HttpRequest.of("GET", base.resolve(run.header("content-location").orElseThrow()));
      for (String type : List.of("application/json", "text/event-stream")) {
        assertThat(client.handle(poll.withHeader("accept", type)).join().bytes(10_000).join())
            .asString(UTF_8)
            .contains("the route failed")
            .doesNotContain("hunter2");
      }
    }
  }

  @Test
  void compressedDownloadIsSplitIntoRecords() throws IOException {
    var packed = new ByteArrayOutputStream();
    try (var gzip = new GZIPOutputStream(packed)) {
      gzip.write("id\n1\n2\n".getBytes(UTF_8));
    }
    HttpResponse file = HttpResponse.of(200).withBody("application/gzip", packed.toByteArray());
    try (var http = new Http()) {
      HostPort server =
          http.listen(HostPort.parse("0"), ServerSettings.plain(), request -> completedFuture(file))
              .address();
      Run pipe =
          sluice.call(
              "pipe", "http://" + server + "/big.csv.gz", "decompress", "split:csv,rows=1", "-");
      assertThat(pipe.expectExit(0).output()).isEqualTo("id\n1\nid\n2\n");
    }
  }

  @Test
  void pipeDownloadsOverTlsAndPostsToAServer() throws IOException {
    HttpHandler server =
        request ->
            request
                .bytes(100)
                .thenApply(
                    body -> {
                      String text =
                          new String(body, UTF_8)
                              + request.method()
                              + " "
                              + request.bearer().orElse("-")
                              + ";";
                      return HttpResponse.of(200).withBody("text/plain", text.getBytes(UTF_8));
                    });
    try (var http = new Http()) {
      ServerSettings tls = ServerSettings.plain().withTls(TlsIdentity.in(keys));
      String url =
          "https://" + http.listen(HostPort.parse("0"), tls, server).address() + "/a.txt?x=1&x=2";
      Run pipe =
          sluice.call(
              "pipe",
              url + "#ca=" + authority,
              "http:" + url + ",token-env=PIMP_TOKEN,ca=" + authority,
              "-");
      assertThat(pipe.expectExit(0).output()).isEqualTo("GET -;POST " + TOKEN + ";");
    }
  }
}
