package dev.sluice.itests.iota;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.codec.json.JsonCodec;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * A scratch folder in which {@code sluice run} serves a node, and {@code sluice channel} calls it.
 */
abstract class WithNode {
  @TempDir Path folder;
  Sluice sluice;
  String node;
  Run gateway;

  @BeforeEach
  void startNode() throws IOException {
    sluice = new Sluice(folder);
    node = Ports.freeTcp();
    Files.writeString(
        folder.resolve("node.yaml"), "services:\n  iota: {listen: \"" + node + "\"}\n");
    gateway = sluice.start("run", "node.yaml").awaitMessage("ready");
  }

  @AfterEach
  void stopAll() {
    sluice.close();
  }

  /** Runs a subcommand with the seed file {@code user}, and gives what it prints. */
  String channel(String user, String... arguments) {
    Stream<String> common = Stream.of("--node", "http://" + node, "--seed-file", user);
    String[] line =
        Stream.of(Stream.of("channel"), Stream.of(arguments), common)
            .flatMap(words -> words)
            .toArray(String[]::new);
    return sluice.run(line).expectExit(0).output().strip();
  }

  /** The masked payloads that a user can read, as text. */
  List<String> read(String user, String announcement) {
    return channel(user, "read", announcement, "--json")
        .lines()
        .map(line -> new JsonCodec().decode("packet", UTF_8.encode(line)))
        .map(packet -> Bytes.fromHex(packet.get("masked", String.class)).text())
        .toList();
  }

  String endpoint(String user, String announcement) {
    return "iota://" + node + "/" + announcement + "?seed-file=" + user;
  }
}
