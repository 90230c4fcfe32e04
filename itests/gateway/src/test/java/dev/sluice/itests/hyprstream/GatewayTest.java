package dev.sluice.itests.hyprstream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The service and its endpoints in Felix, through the command line. */
@Tag("interop")
class GatewayTest {
  @TempDir Path folder;
  private Sluice sluice;

  @BeforeEach
  void open() {
    sluice = new Sluice(folder);
  }

  @AfterEach
  void close() {
    sluice.close();
  }

  @Test
  void routesCarryTextAndBinaryUnderTheirNames() throws IOException {
    byte[] binary = new byte[3 << 20];
    new Random(6).nextBytes(binary);
    Map<String, byte[]> files =
        Map.of(
            "a.bin",
            binary,
            "b c.txt",
            "größer 🙂\n".repeat(50_000).getBytes(UTF_8),
            "empty",
            new byte[0]);
    Files.createDirectory(folder.resolve("in"));
    for (var file : files.entrySet()) {
      Files.write(folder.resolve("in").resolve(file.getKey()), file.getValue());
    }
    Run run =
        Gateway.start(
                sluice,
                folder,
                Gateway.TCP + ", store: 'sqlite:', trusted-signers: ['" + "ab".repeat(32) + "']",
                """
        routes:
          up: {from: in/, to: "hyprstream:chat"}
          down: {from: "hyprstream:chat", to: out/}
        """)
            .run();
    files.forEach(
        (name, bytes) -> {
          run.awaitThat(() -> Files.exists(folder.resolve("out").resolve(name)));
          assertThat(folder.resolve("out").resolve(name)).hasBinaryContent(bytes);
        });
    run.signal("TERM").exitCode();
    assertThat(run.messages()).doesNotContain("Exception", "failed");
  }

  @Test
  void jeroMqServesAllFourRolesAndRefusesWhatItCannotHonour() throws IOException {
    Gateway gateway = Gateway.start(sluice, folder, Gateway.TCP + ", transport: jeromq", "");
    Path text = Files.writeString(folder.resolve("text.txt"), "by JeroMQ\n".repeat(50_000));
    assertThat(
            sluice
                .run("pipe", "text.txt", gateway.sink("transport=jeromq"))
                .expectExit(2)
                .messages())
        .contains("add pace=false");
    assertThat(
            sluice
                .run("pipe", "hyprstream:chat?socket=s&transport=jeromq", "-")
                .expectExit(2)
                .messages())
        .contains("cannot open a Unix socket");
    Run receiver = sluice.start("pipe", gateway.source(""), "copy.txt");
    sluice.run("pipe", "text.txt", gateway.sink("transport=JeroMQ&pace=false")).expectExit(0);
    receiver.expectExit(0);
    assertThat(folder.resolve("copy.txt")).hasSameBinaryContentAs(text);
    sluice.start("pipe", gateway.source(""), "never.txt");
    assertThat(sluice.run("pipe", "text.txt", gateway.sink("")).expectExit(1).messages())
        .contains("cannot pace");
    gateway.run().awaitMessage("add pace=false");
    assertThat(folder.resolve("never.txt")).doesNotExist();
  }

  @Test
  void failureCrossesInBothDirections() throws IOException {
    Gateway gateway = Gateway.start(sluice, folder, Gateway.TCP, "");
    Files.writeString(folder.resolve("plain.txt"), "not gzip at all");
    Run receiver = sluice.start("pipe", gateway.source(""), "copy.txt");
    sluice.run("pipe", "plain.txt", "gunzip", gateway.sink("")).expectExit(1);
    assertThat(receiver.expectExit(1).messages()).contains("the publisher failed");
    receiver = sluice.start("pipe", gateway.source(""), "gunzip", "copy.txt");
    assertThat(sluice.run("pipe", "plain.txt", gateway.sink("")).expectExit(1).messages())
        .contains("the subscriber failed");
    receiver.expectExit(1);
    assertThat(folder.resolve("copy.txt")).doesNotExist();
  }

  @Test
  void slowSinkLeavesMemoryFlat() throws IOException {
    sluice.env("SLUICE_JAVA_OPTS", "-Xmx64m");
    Gateway gateway = Gateway.start(sluice, folder, Gateway.TCP, "");
    Run receiver =
        sluice.shell("\"$SLUICE\" pipe '" + gateway.source("") + "' - | (sleep 8; wc -c)");
    sluice
        .shell("yes | head -c 300000000 | \"$SLUICE\" pipe - '" + gateway.sink("") + "'")
        .expectExit(0);
    assertThat(receiver.expectExit(0).output().strip()).isEqualTo("300000000");
  }

  @Test
  void interruptedSubscriberStopsThePublisher() throws IOException {
    Gateway gateway = Gateway.start(sluice, folder, Gateway.TCP, "");
    Run receiver = sluice.start("pipe", gateway.source(""), "-");
    Run sender = sluice.start("pipe", "-", gateway.sink(""));
    sender.stdin().write("first".getBytes(UTF_8));
    sender.stdin().flush();
    receiver.awaitThat(() -> receiver.output().equals("first"));
    // Not SIGINT, which the children of a build in the background ignore.
    receiver.signal("TERM").exitCode();
    assertThat(sender.expectExit(1).messages()).contains("the subscriber stopped");
  }
}
