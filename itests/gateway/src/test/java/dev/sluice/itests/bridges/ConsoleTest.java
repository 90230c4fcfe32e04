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
import java.util.List;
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
  private final HttpClient client =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
  private Run gateway;
  private String url;

  @BeforeEach
  void makeHome() {
    sluice = new Sluice(folder).env("CONSOLE_TOKEN", "open-sesame");
  }

  /** Starts a gateway with a stream that has failed, a route that waits, and any further route. */
  private void start(String route) throws IOException {
    url = "http://" + Ports.freeTcp();
    Files.writeString(
        folder.resolve("gateway.yaml"),
        """
        services:
          console: {listen: "%s", token: "${CONSOLE_TOKEN}"}
        routes:
          %s
          unpack: {from: uploads/, steps: [gunzip], to: plain/}
          scans: {from: scans/, steps: [ocr], to: text/}
        """
            .formatted(URI.create(url).getAuthority(), route));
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
    var response = client.send(request.build(), HttpResponse.BodyHandlers.ofString());
    return response.statusCode() + " " + response.body();
  }

  private String history(String query) throws IOException, InterruptedException {
    return call("GET", "/api/history?" + query, "open-sesame");
  }

  @Test
  void probesAndMetricsAreOpenWhileTheApiNeedsTheToken() throws Exception {
    String worker = sluice.worker("--step", "enrich=sleep 0.$((1 + $$ % 5)); cat").address();
    Files.writeString(
        Files.createDirectories(folder.resolve("logs")).resolve("access.log"),
        "GET /index.html 200\n".repeat(1_000_000));
    start(
        """
        logs: {from: logs/, steps: ["split:lines,size=16KiB", enrich, gzip, join], workers: ["%s"], to: archive/}"""
            .formatted(worker));
    assertThat(call("GET", "/health", "")).startsWith("200");
    assertThat(call("GET", "/history.js", "")).startsWith("200");
    assertThat(call("GET", "/absent.js", "")).startsWith("404");
    assertThat(call("GET", "/api/queued", "open-sesame"))
        .startsWith("200")
        .contains("\"queued\":[");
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
    start("");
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
                    "(?s).*\"completed\":1,\"failed\":1,\"bytesIn\":\\d\\d,\"bytesOut\":1,\"partial\":0,.*"));
    assertThat(folder.resolve("plain").resolve(MARKUP.replace(".gz", ""))).hasContent("x");
    assertThat(folder.resolve("uploads/failed")).isEmptyDirectory();
    assertThat(call("POST", retry, "open-sesame")).startsWith("404");

    gateway.awaitThat(() -> history("").contains("\"done\":1"));
    assertThat(call("GET", "/api/history", "")).startsWith("401");
    assertThat(
            history(
                "text=img+src&outcome=failed,cancelled&since=2020-01-01T00:00:00%2B01:00&until="))
        .contains("\"outcome\":\"failed\"", "\"doneLater\":\"2", "\"more\":false")
        .doesNotContain("\"outcome\":\"done\"");
    assertThat(history("limit=1")).contains("\"outcome\":\"done\"", "\"more\":true");
    for (String bad :
        List.of(
            "limit=0", "limit=1001", "before=x", "since=yesterday", "outcome=done,", "name=a")) {
      assertThat(history(bad)).startsWith("400").contains(bad.split("=", 2)[0]);
    }
  }

  @Test
  void failedFileCannotBeRetriedOverTheResultOfANewerOne() throws Exception {
    start("");
    gateway.awaitThat(
        () -> call("GET", "/api/failures", "open-sesame").contains("\"canRetry\":true"));
    try (var newer =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("uploads").resolve(MARKUP)))) {
      newer.write('x');
    }
    gateway.awaitThat(() -> Files.exists(folder.resolve("uploads/done").resolve(MARKUP)));
    assertThat(call("GET", "/api/failures", "open-sesame")).contains("\"canRetry\":false");
  }
}
