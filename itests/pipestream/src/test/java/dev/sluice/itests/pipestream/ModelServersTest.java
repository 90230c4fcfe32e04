package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.HostPort;
import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * The step {@code http} and {@code /run}, with the servers, proxies and readers that people have.
 */
class ModelServersTest extends InScratchFolder {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final String TOKEN = UUID.randomUUID().toString();

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<String> heard = new CopyOnWriteArrayList<>();
  private HttpServer server;
  private String url;

  /**
   * It echoes while it reads, under the type that the query names. It also plays a proxy's part.
   */
  @BeforeEach
  void serve() throws IOException {
    server = HttpServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
    server.setExecutor(threads);
    server.createContext(
        "/",
        exchange -> {
          heard.add(
              exchange.getRequestURI()
                  + " "
                  + exchange.getRequestHeaders().getFirst("Proxy-Authorization"));
          Optional.ofNullable(exchange.getRequestURI().getQuery())
              .ifPresent(type -> exchange.getResponseHeaders().add("Content-Type", type));
          exchange.sendResponseHeaders(200, 0);
          exchange.getRequestBody().transferTo(exchange.getResponseBody());
          exchange.close();
        });
    server.start();
    url = "http://127.0.0.1:" + server.getAddress().getPort() + "/";
  }

  @AfterEach
  void stop() {
    server.stop(0);
    threads.shutdownNow();
  }

  @Test
  void aServerMayAnswerWhileItReadsAndAnErrorInItsAnswerFailsTheJob() throws IOException {
    byte[] input = write("in.bin", noise(40 << 20));
    call("pipe in.bin http:" + url + " out.bin").expectExit(0);
    assertThat(Arrays.equals(Files.readAllBytes(folder.resolve("out.bin")), input)).isTrue();

    String failed = "data: one\n\ndata: {\"error\":{\"message\":\"out of memory\"}}\n\n";
    write("failed", (failed + "data: [DONE]\n\n").getBytes(UTF_8));
    Run result = call("pipe failed http:" + url + "?text/event-stream,end=[DONE] -").expectExit(1);
    assertThat(result.messages()).contains("out of memory");
    assertThat(result.output()).isEqualTo(failed);
  }

  @Test
  void callsGoThroughTheProxyOfTheEnvironment() throws IOException {
    write("in.txt", lines(2));
    try (var tunnels = new ServerSocket(0, 1, LOOPBACK)) {
      CompletableFuture<String> asked = Async.blocking(() -> tunnel(tunnels));
      write(
          "sluice.yaml",
          "services: {console: {listen: '127.0.0.1:0', token: t, tls: true}}".getBytes(UTF_8));
      String console =
          begin("run sluice.yaml")
              .awaitMessage("gateway ready")
              .messages()
              .replaceFirst("(?s).*?(127\\.0\\.0\\.1:\\d+).*", "$1");
      sluice
          .env("HTTP_PROXY", url.replace("//", "//me:pw@"))
          .env("https_proxy", "127.0.0.1:" + tunnels.getLocalPort())
          .env("no_proxy", "localhost");

      call("pipe in.txt http:http://127.0.0.1:9/a out.txt").expectExit(0);
      call("pipe in.txt http:" + url.replace("127.0.0.1", "localhost") + "b out.txt").expectExit(0);
      assertThat(heard).containsExactly("http://127.0.0.1:9/a Basic bWU6cHc=", "/b null");
      assertThat(
              call("pipe https://" + console + "/metrics#ca=home/keys/ca.pem -")
                  .expectExit(0)
                  .output())
          .contains("sluice_streams_active");
      assertThat(asked)
          .succeedsWithin(Duration.ofMinutes(1))
          .asString()
          .startsWith("CONNECT " + console + " ");
    }
  }

  @Test
  @Tag("interop")
  void aThousandReadersThatStallLeaveRoomForOneThatReadsEachJsonLineAsAnEvent() throws Exception {
    write(
        "sluice.yaml",
        """
        services: {pimp: {listen: "127.0.0.1:0", token: %s, tls: false}}
        routes: {chat: {from: "pimp:chat", steps: ["http:%s?application/x-ndjson,end=auto"], to: "pimp:reply"}}
        """
            .formatted(TOKEN, url)
            .getBytes(UTF_8));
    Run gateway = start("run sluice.yaml").awaitMessage("gateway ready");
    String address = gateway.messages().replaceFirst("(?s).*?(127\\.0\\.0\\.1:\\d+).*", "$1");
    write(
        "answer",
        (("{\"response\":\"" + "x".repeat(1000) + "\"}\n").repeat(6000) + "{\"done\":true}\n")
            .getBytes(UTF_8));
    String job =
        sluice
            .shell(
                "curl -sS -o /dev/null -w '%header{content-location}' -H 'X-Api-Key: "
                    + TOKEN
                    + "' --data-binary @answer "
                    + address
                    + "/run/chat")
            .finish()
            .expectExit(0)
            .output();
    var readers = new ArrayList<Socket>();
    try {
      for (int i = 0; i < 1000; i++) {
        var reader = new Socket();
        readers.add(reader);
        reader.setReceiveBufferSize(4096);
        reader.connect(HostPort.parse(address).resolve());
        reader
            .getOutputStream()
            .write(
                ("GET " + job + " HTTP/1.1\r\nHost: x\r\nAccept: text/event-stream\r\n\r\n")
                    .getBytes(UTF_8));
      }
      assertThat(
              sluice
                  .shell("curl -sS -H 'Accept: text/event-stream' " + address + job)
                  .finish()
                  .expectExit(0)
                  .output())
          .endsWith("data: {\"done\":true}\nid: 6001\n\nevent: done\ndata: {}\nid: end\n\n");
      assertThat(gateway.process().isAlive()).as(gateway.messages()).isTrue();
    } finally {
      for (Socket reader : readers) {
        reader.close();
      }
    }
  }

  private static String tunnel(ServerSocket tunnels) throws IOException {
    Socket client = tunnels.accept();
    var head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      head.append((char) client.getInputStream().read());
    }
    var target = new Socket(LOOPBACK, HostPort.parse(head.toString().split(" ", -1)[1]).port());
    client.getOutputStream().write("HTTP/1.1 200 OK\r\n\r\n".getBytes(UTF_8));
    Async.blocking(() -> target.getInputStream().transferTo(client.getOutputStream()));
    Async.blocking(
        () -> {
          try (client;
              target) {
            return client.getInputStream().transferTo(target.getOutputStream());
          }
        });
    return head.toString();
  }
}
