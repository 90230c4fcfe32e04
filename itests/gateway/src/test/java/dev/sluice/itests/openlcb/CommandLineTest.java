package dev.sluice.itests.openlcb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("interop")
class CommandLineTest {
  private static final String NODE = "02.01.0D.00.00.01";
  private static final String OTHER = "02.01.0D.00.00.02";

  private final byte[] data = new byte[50_000];
  @TempDir Path folder;
  private Sluice sluice;
  private String hub;

  @BeforeEach
  void startGateway() throws IOException {
    new Random(8).nextBytes(data);
    Files.write(folder.resolve("data.bin"), data);
    Files.write(folder.resolve("config.bin"), new byte[data.length]);
    hub = Ports.freeTcp();
    Files.writeString(
        folder.resolve("gateway.yaml"),
        """
        services:
          openlcb: {listen: "%s", node-id: "%s", name: Yard, spaces: {FD: config.bin, EF: flash.bin}}
        routes:
          logs: {from: "openlcb:logs", to: logs/}
        """
            .formatted(hub, NODE));
    sluice = new Sluice(folder);
    sluice.start("run", "gateway.yaml").awaitMessage(hub);
  }

  @AfterEach
  void stop() {
    sluice.close();
  }

  @Test
  void streamsCrossAHubBetweenPipesAndIntoARoute() {
    String endpoint = "openlcb://" + hub + "/" + OTHER;
    Run receiver = sluice.start("pipe", endpoint, "copy.bin");
    sluice.run("pipe", "data.bin", endpoint).expectExit(0);
    receiver.finish().expectExit(0);
    assertThat(folder.resolve("copy.bin")).hasBinaryContent(data);

    sluice.run("pipe", "data.bin", "openlcb://" + hub + "/" + NODE + "?content=logs").expectExit(0);
    await()
        .untilAsserted(
            () ->
                assertThat(
                        folder
                            .resolve("logs")
                            .toFile()
                            .listFiles((parent, name) -> name.startsWith("lcc-")))
                    .singleElement()
                    .satisfies(file -> assertThat(file).hasBinaryContent(data)));
  }

  @Test
  void firmwareNeedsConsent() {
    Run refused = sluice.run("lcc", "firmware", NODE, "data.bin", "--connect", hub).expectExit(2);
    assertThat(refused.messages()).contains("Yard", "--yes");
    assertThat(folder.resolve("flash.bin")).doesNotExist();
    Run loaded = sluice.run("lcc", "firmware", NODE, "data.bin", "--yes", "--connect", hub);
    assertThat(loaded.expectExit(0).messages()).contains("now runs version 1");
    assertThat(folder.resolve("flash.bin")).hasBinaryContent(data);
  }

  @Test
  void commandsWorkOverANoisyPseudoTerminal() {
    String port = folder.resolve("tty").toString();
    sluice.shell(
        "exec python3 '%s' '%s' %s noisy"
            .formatted(
                Sluice.ROOT.resolve("itests/gateway/src/test/python/openlcb/adapter.py"),
                port,
                hub.replaceAll(".*:", "")));
    await().until(() -> Files.exists(Path.of(port)));
    assertThat(sluice.run("lcc", "nodes", "--serial", port).expectExit(0).output())
        .contains(NODE, "Yard");
    assertThat(
            sluice.run("lcc", "write", NODE, "data.bin", "--serial", port).expectExit(0).messages())
        .contains("100%", "bytes, verified");
    assertThat(sluice.run("lcc", "read", NODE, "--serial", port).expectExit(0).stdout())
        .isEqualTo(data);
    assertThat(sluice.run("lcc", "cdi", NODE, "--serial", port).expectExit(0).output())
        .endsWith("</cdi>\n");
    assertThat(
            sluice
                .run("pipe", "openlcb:" + NODE + "/FD?serial=" + port, "-")
                .expectExit(0)
                .stdout())
        .isEqualTo(data);
  }

  @Test
  void aRouteBacksANodeUpThroughItsGatewaysService() throws IOException {
    Files.writeString(
        folder.resolve("backup.yaml"),
        """
        services:
          openlcb: {connect: "%s", node-id: "%s"}
        routes:
          backup: {from: "openlcb:%s/FD?every=1s", to: backups/}
        """
            .formatted(hub, OTHER, NODE));
    sluice.run("pipe", "data.bin", "openlcb://" + hub + "/" + NODE + "/FD").expectExit(0);
    Files.write(folder.resolve("reset.bin"), new byte[data.length]);
    sluice.start("run", "backup.yaml");
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () -> assertThat(folder.resolve("backups/" + NODE + "-FD.bin")).hasBinaryContent(data));

    sluice.run("lcc", "write", NODE, "reset.bin", "--connect", hub).expectExit(0);
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () ->
                assertThat(folder.resolve("backups/" + NODE + "-FD.bin"))
                    .hasBinaryContent(new byte[data.length]));
    assertThat(
            folder.resolve("backups").toFile().listFiles((parent, name) -> name.endsWith("Z.bin")))
        .hasSizeGreaterThan(1)
        .anySatisfy(version -> assertThat(version).hasBinaryContent(data));
  }
}
