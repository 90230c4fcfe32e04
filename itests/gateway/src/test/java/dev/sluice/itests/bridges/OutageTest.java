package dev.sluice.itests.bridges;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("interop")
class OutageTest {
  @TempDir Path folder;

  @Test
  void fileWaitsForEachKindOfSinkThatIsDownAlsoAcrossARestart() throws IOException {
    String quic = Ports.freeUdp();
    String tcp = Ports.freeTcp();
    try (var board = new Switchboard(folder)) {
      Map<String, String> sinks =
          Map.of(
              "pipestream", "pipestream://" + quic,
              "pimp", "pimp://" + tcp,
              "hyprstream", "hyprstream://" + tcp + "/nobody?timeout=1s",
              "webhook", "webhook://" + tcp + "/?tls=false&retries=0",
              "opensearch", "opensearch://" + tcp + "/docs?tls=false&retries=0");
      for (String kind : sinks.keySet()) {
        board.route(kind, Switchboard.watched("in/" + kind), sinks.get(kind));
        board.drop("in/" + kind, "a.txt", "words".getBytes(UTF_8));
      }
      Run gateway = board.start();
      gateway.awaitThat(
          () -> {
            String status = board.sluice.run("status").output();
            return sinks.keySet().stream()
                .allMatch(kind -> status.contains('"' + kind + "\" is held up by an outage"));
          });
      gateway.awaitMessage("a.txt waits to be tried again: ");
      gateway.kill();
      sinks.keySet().forEach(kind -> assertThat(folder.resolve("in/" + kind + "/a.txt")).exists());

      board.start();
      board.sluice.run("pipe", "pipestream://" + quic, "out.txt").expectExit(0);
      assertThat(folder.resolve("out.txt")).hasContent("words");
    }
  }

  @Test
  void readyIsNotSaidBeforeEveryServiceListens() throws IOException {
    String console = Ports.freeTcp();
    String iota = Ports.freeTcp();
    Files.writeString(
        folder.resolve("g.yaml"),
        """
        services:
          console: {listen: "%s", token: t}
          iota: {listen: "%s"}
          pimp: {listen: "127.0.0.1:0", token: a-token-of-some-length}
        """
            .formatted(console, iota));
    try (var sluice = new Sluice(folder)) {
      sluice.start("run", "g.yaml");
      sluice
          .shell(
              "export no_proxy='*'; until curl -fs http://%s/ready; do :; done; curl -fs http://%s/api/v1/info"
                  .formatted(console, iota))
          .expectExit(0);
    }
  }
}
