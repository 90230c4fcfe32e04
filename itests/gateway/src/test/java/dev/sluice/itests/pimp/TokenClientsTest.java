package dev.sluice.itests.pimp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The clients that people have, against the example's gateway file. The script holds the checks.
 */
@Tag("interop")
class TokenClientsTest extends Scenario {
  private static final Path EXAMPLE = Sluice.ROOT.resolve("runtime/examples/tokens");

  private String model;

  @BeforeEach
  void nameTheModel() throws IOException {
    model = Ports.freeTcp();
    sluice.env("SITE", model);
  }

  private String gateway(String store) throws IOException {
    String listen = Ports.freeTcp();
    Files.writeString(
        folder.resolve("sluice.yaml"),
        Files.readString(EXAMPLE.resolve("sluice.yaml"))
            .replace("    tls: false", "    tls: false\n    store: '" + store + "'"));
    sluice
        .shell(
            "GATEWAY=%s UPSTREAM=http://%s/v1 exec \"$SLUICE\" run sluice.yaml --home home-%s"
                .formatted(listen, model, port(listen)))
        .awaitMessage("gateway ready");
    return listen;
  }

  /**
   * With nothing but {@code proxy_pass}, so it buffers and speaks HTTP/1.0 unless told otherwise.
   */
  private String nginx(String gateway) throws IOException {
    String listen = Ports.freeTcp();
    Files.writeString(
        folder.resolve("nginx.conf"),
        """
        daemon off; master_process off; pid nginx.pid; error_log stderr;
        events {}
        http {
          access_log off;
          client_body_temp_path body; proxy_temp_path proxy;
          fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
          server { listen %s; location / { proxy_pass http://%s; } }
        }
        """
            .formatted(listen, gateway));
    sluice
        .shell("exec nginx -p \"$PWD\" -c nginx.conf")
        .awaitThat(() -> Files.exists(folder.resolve("nginx.pid")));
    return listen;
  }

  private void pass(String first, String second, String... scenarios) {
    Object[] arguments =
        Stream.concat(Stream.of(model, first, second), Stream.of(scenarios)).toArray();
    assertThat(node("clients.js", arguments).expectExit(0).output().lines())
        .containsExactly(scenarios);
  }

  private static String port(String address) {
    return address.substring(address.indexOf(':') + 1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void clientsStreamResumeAndStop(boolean throughNginx) throws IOException {
    String gateway = gateway("sqlite:");
    String front = throughNginx ? nginx(gateway) : gateway;
    pass(front, front, "openai", "eventsource", "chromium", "stop");
  }

  @Test
  void eachSdkStreamsAndThrowsOnAFailedOrACutAnswer() throws IOException {
    assertThat(node("sdks.js", model, gateway("sqlite:")).expectExit(0).output().lines())
        .containsExactly("chat", "responses", "anthropic", "ai", "ollama");
  }

  @Test
  void anotherGatewayOnTheSameRedisResumesAndStops() throws IOException {
    String redis = Ports.freeTcp();
    sluice
        .shell("exec redis-server --bind 127.0.0.1 --save '' --port " + port(redis) + " >&2")
        .awaitMessage("Ready to accept");
    pass(gateway("redis://" + redis), gateway("redis://" + redis), "eventsource", "stop");
  }

  @Test
  void exampleRunsWithOneCommandAndSurvivesAReload() throws IOException {
    sluice.env("GATEWAY", Ports.freeTcp());
    sluice.shell("exec node '" + EXAMPLE.resolve("chat.mjs") + "'").awaitMessage("Open http://");
    assertThat(node("chat.js", model).expectExit(0).output().lines())
        .isEqualTo(IntStream.rangeClosed(1, 20).mapToObj(round -> round + ". hello").toList());
  }
}
