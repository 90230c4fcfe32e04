package dev.sluice.itests.bridges;

import static dev.sluice.itests.bridges.Switchboard.PROTOCOLS;
import static dev.sluice.itests.bridges.Switchboard.watched;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("interop")
class BridgesTest {
  private Switchboard board;

  @BeforeEach
  void makeBoard(@TempDir Path folder) throws IOException {
    board = new Switchboard(folder);
  }

  @AfterEach
  void stop() {
    board.close();
  }

  private static byte[] noise(int length) {
    var bytes = new byte[length];
    new Random(1).nextBytes(bytes);
    return bytes;
  }

  @ParameterizedTest
  @ValueSource(strings = {"text.txt", "binary.bin"})
  void allThirtySixPairsCarryEveryByte(String name) throws IOException {
    byte[] bytes =
        name.endsWith(".txt") ? "Grüße, 世界 😀\r\n".repeat(3000).getBytes(UTF_8) : noise(70_001);
    List<String> ends = Stream.concat(Stream.of("file"), PROTOCOLS.stream()).toList();
    var pairs = new ArrayList<String>();
    for (String source : ends) {
      for (String sink : ends) {
        String pair = source + "-to-" + sink;
        Switchboard.Link in = board.link(source);
        Switchboard.Link out = board.link(sink);
        board.route("feed-" + pair, watched("in/" + pair), in.sink());
        board.route(pair, in.source(), out.sink());
        board.route("collect-" + pair, out.source(), "out/" + pair + "/");
        pairs.add(pair);
      }
    }
    Run gateway = board.start();
    for (String pair : pairs) {
      board.drop("in/" + pair, name, bytes);
    }
    assertThat(pairs).hasSize(36);
    for (String pair : pairs) {
      gateway.awaitThat(
          () -> !board.arrived("out/" + pair).isEmpty() || gateway.messages().contains("failed"));
      assertThat(board.arrived("out/" + pair)).as("%s: %s", pair, gateway.messages()).hasSize(1);
      Path file = board.arrived("out/" + pair).get(0);
      assertThat(file).as(pair).hasBinaryContent(bytes);
      assertThat(file.endsWith(name))
          .as("%s keeps the name", pair)
          .isEqualTo(!pair.contains("openlcb"));
    }
  }

  @Test
  void sourceThatFailsInMidStreamNeverShowsAsComplete() throws IOException {
    PROTOCOLS.forEach(protocol -> board.loop(protocol, List.of("exec:cat; exit 7"), List.of()));
    Run gateway = board.start();
    for (String protocol : PROTOCOLS) {
      board.drop("in/" + protocol, "cut", noise(600_000));
    }
    for (String protocol : PROTOCOLS) {
      gateway.awaitMessage("route \"collect-" + protocol + "\"");
      assertThat(board.arrived("out/" + protocol)).as(protocol).isEmpty();
    }
  }

  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  @ParameterizedTest
  @FieldSource("dev.sluice.itests.bridges.Switchboard#PROTOCOLS")
  void streamLargerThanTheHeapPassesASinkThatStalls(String protocol) throws IOException {
    byte[] bytes = noise(100 << 20);
    board.sluice.env(
        "SLUICE_JAVA_OPTS", "-Xmx80m -XX:MaxDirectMemorySize=64m -XX:+ExitOnOutOfMemoryError");
    board.loop(protocol, List.of(), List.of("exec:sleep 10; cat"));
    Run gateway = board.start();
    board.drop("in/" + protocol, "big", bytes);
    gateway.awaitThat(
        Duration.ofMinutes(8),
        () -> !board.arrived("out/" + protocol).isEmpty() || gateway.messages().contains("failed"));
    assertThat(board.arrived("out/" + protocol)).as(gateway.messages()).hasSize(1);
    assertThat(Arrays.equals(Files.readAllBytes(board.arrived("out/" + protocol).get(0)), bytes))
        .isTrue();
  }

  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  @Test
  void eachProtocolCanBeRemovedAndPutBackWhileTheOthersFlow() throws IOException {
    PROTOCOLS.stream()
        .filter(protocol -> !protocol.equals("pimp"))
        .forEach(protocol -> board.loop(protocol, List.of(), List.of()));
    board.route("feed-pimp", watched("in/pimp"), "pimp://" + board.pimp);
    Run gateway = board.start();
    for (String removed : PROTOCOLS) {
      String bundle = removed.equals("iota") ? "iota-streams" : removed;
      board
          .sluice
          .run("shell", "uninstall dev.sluice.protocol." + bundle.replace('-', '.'))
          .expectExit(0);
      assertThat(board.sluice.run("shell", "routes").output())
          .contains("scheme \"" + removed + "\" is not installed");
      for (String other :
          PROTOCOLS.stream().filter(protocol -> !protocol.equals(removed)).toList()) {
        assertFlows(gateway, other);
      }
      Path jar =
          Sluice.ROOT.resolve("runtime/target/sluice/bundles/sluice-protocol-" + bundle + ".jar");
      board.sluice.run("shell", "start '" + jar.toUri() + "'").expectExit(0);
      assertFlows(gateway, removed);
    }
    assertThat(gateway.messages()).doesNotContain("failed");
  }

  private void assertFlows(Run gateway, String protocol) throws IOException {
    String name = UUID.randomUUID().toString();
    board.drop("in/" + protocol, name, name.getBytes(UTF_8));
    if (protocol.equals("pimp")) {
      assertThat(
              board
                  .sluice
                  .run("pipe", "pimp://" + board.pimp + "/" + name, "-")
                  .expectExit(0)
                  .output())
          .isEqualTo(name);
    } else {
      gateway.awaitThat(
          () ->
              board.arrived("out/" + protocol).stream()
                  .anyMatch(
                      file ->
                          name.equals(org.assertj.core.api.Assertions.contentOf(file.toFile()))));
    }
  }
}
