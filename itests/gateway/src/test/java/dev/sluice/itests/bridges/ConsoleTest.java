package dev.sluice.itests.bridges;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("interop")
class ConsoleTest {
  private static final String MARKUP = "<img src=x onerror=alert(1)>.gz";

  @TempDir Path folder;
  private Sluice sluice;
  private Run gateway;
  private String url;

  /** A gateway with a stream under way on a worker, one that has failed, and a route that waits. */
  @BeforeEach
  void start() throws IOException {
    sluice = new Sluice(folder).env("CONSOLE_TOKEN", "open-sesame");
    String worker = sluice.worker("--step", "enrich=sleep 0.$((1 + $$ % 5)); cat").address();
    url = "http://" + Ports.freeTcp();
    Files.writeString(
        folder.resolve("gateway.yaml"),
        """
        services:
          console: {listen: "%s", token: "${CONSOLE_TOKEN}"}
        routes:
          logs: {from: logs/, steps: ["split:lines,size=16KiB", enrich, gzip, join], workers: ["%s"], to: archive/}
          unpack: {from: uploads/, steps: [gunzip], to: plain/}
          scans: {from: scans/, steps: [ocr], to: text/}
        """
            .formatted(URI.create(url).getAuthority(), worker));
    Files.writeString(
        Files.createDirectories(folder.resolve("logs")).resolve("access.log"),
        "GET /index.html 200\n".repeat(1_000_000));
    Files.writeString(
        Files.createDirectories(folder.resolve("uploads")).resolve(MARKUP), "not gzip");
    gateway = sluice.start("run", "gateway.yaml", "--log-json").awaitMessage("failed");
  }

  @AfterEach
  void stop() {
    sluice.close();
  }

  private String call(String method, String path, String token)
      throws IOException, InterruptedException {
    var request =
        HttpRequest.newBuilder(URI.create(url + path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .header("Authorization", "Bearer " + token);
    var response =
        HttpClient.newBuilder()
            .proxy(HttpClient.Builder.NO_PROXY)
            .build()
            .send(request.build(), HttpResponse.BodyHandlers.ofString());
    return response.statusCode() + " " + response.body();
  }

  @Test
  void probesAndMetricsAreOpenWhileTheApiNeedsTheToken() throws Exception {
    assertThat(call("GET", "/health", "")).startsWith("200");
    assertThat(call("GET", "/ready", "")).startsWith("503 1 of");
    assertThat(call("GET", "/api/routes", "open")).startsWith("401");
    assertThat(call("GET", "/api/routes", "open-sesame"))
        .contains("\"name\":\"scans\",\"state\":\"waiting\"");
    assertThat(call("GET", "/api/plugins", "open-sesame")).contains("\"name\":\"gzip\"");
    gateway.awaitThat(
        () ->
            call("GET", "/api/streams", "open-sesame")
                .contains("\"state\":\"running\",\"worker\":\"127.0.0.1:"));

    String id =
        call("GET", "/api/streams", "open-sesame").replaceFirst("(?s).*?\"id\":(\\d+).*", "$1");
    assertThat(call("POST", "/api/streams/" + id + "/cancel", "")).startsWith("401");
    assertThat(call("POST", "/api/streams/" + id + "/cancel", "open-sesame")).startsWith("200");
    gateway.awaitMessage("\"route\":\"logs\",\"stream\":" + id + ",\"name\":\"access.log\"");
    assertThat(call("GET", "/metrics", ""))
        .contains(
            "sluice_console_refused_token_total 2.0",
            "sluice_route_streams_total{outcome=\"failed\",route=\"unpack\"} 1.0",
            "jvm_memory_used_bytes");
    assertThat(gateway.messages().lines())
        .allMatch(line -> line.matches("\\{\"time\":.*\"}"))
        .noneMatch(line -> line.contains("open-sesame"));
  }

  @Test
  void failedFileIsTakenAgainOnRequestAndOnlyOnce() throws Exception {
    gateway.awaitThat(
        () -> call("GET", "/api/failures", "open-sesame").contains("\"canRetry\":true"));
    String retry =
        call("GET", "/api/failures", "open-sesame")
            .replaceFirst("(?s).*?\"id\":(\\d+).*", "/api/failures/$1/retry");
    try (var mended =
        new GZIPOutputStream(
            Files.newOutputStream(folder.resolve("uploads/failed").resolve(MARKUP)))) {
      mended.write('x');
    }
    assertThat(call("POST", retry, "")).startsWith("401");
    assertThat(call("POST", retry, "open-sesame")).startsWith("200");
    gateway.awaitThat(
        () ->
            call("GET", "/api/routes", "open-sesame")
                .matches(
                    "(?s).*\"completed\":1,\"failed\":1,\"bytesIn\":\\d\\d,\"bytesOut\":1}.*"));
    assertThat(folder.resolve("plain").resolve(MARKUP.replace(".gz", ""))).hasContent("x");
    assertThat(folder.resolve("uploads/failed")).isEmptyDirectory();
    assertThat(call("POST", retry, "open-sesame")).startsWith("404");
  }

  @Test
  void failedFileCannotBeRetriedOverTheResultOfANewerOne() throws Exception {
    gateway.awaitThat(
        () -> call("GET", "/api/failures", "open-sesame").contains("\"canRetry\":true"));
    try (var newer =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("uploads").resolve(MARKUP)))) {
      newer.write('x');
    }
    gateway.awaitThat(() -> Files.exists(folder.resolve("uploads/done").resolve(MARKUP)));
    assertThat(call("GET", "/api/failures", "open-sesame")).contains("\"canRetry\":false");
  }

  @Test
  void pageShowsRatesPartsAndWorkersAndKeepsMarkupAsTextInChromium() {
    Path module = Sluice.ROOT.resolve("itests/gateway");
    sluice
        .shell(
            "node '%s/src/test/js/bridges/console.js' %s/ open-sesame '%s/target'"
                .formatted(module, url, module))
        .finish()
        .expectExit(0);
    assertThat(module.resolve("target/console-dark.png")).exists();
  }
}
