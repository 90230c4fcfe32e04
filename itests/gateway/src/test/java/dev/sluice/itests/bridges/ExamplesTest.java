package dev.sluice.itests.bridges;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Samples;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs each example as its first lines say, on free ports. */
@Tag("interop")
class ExamplesTest {
  private static final String READ_CHANNEL =
      "$SLUICE pipe \"iota:$CHANNEL?node=channel&seed-file=author.seed\" -";

  @TempDir Path folder;
  private Sluice sluice;

  @BeforeEach
  void makeHarness() {
    sluice = new Sluice(folder);
  }

  @AfterEach
  void stop() {
    sluice.close();
  }

  private String sh(String script) {
    return sluice.shell(script).finish().expectExit(0).output();
  }

  private Run start(String example) throws IOException {
    Files.copy(
        Sluice.ROOT.resolve("runtime/examples/" + example + "/sluice.yaml"),
        folder.resolve("sluice.yaml"));
    return sluice.start("run", "sluice.yaml", "--log-streams").awaitMessage("gateway ready");
  }

  private void createChannel() {
    sluice.env(
        "CHANNEL", sh("$SLUICE channel create --node channel --seed-file author.seed").strip());
    sh("$SLUICE channel rekey $CHANNEL --node channel --seed-file author.seed");
  }

  @Test
  void tokensReachABrowserAndAChannel() throws IOException {
    sluice
        .env("PUBLISHERS", Ports.freeTcp())
        .env("SUBSCRIBERS", Ports.freeTcp())
        .env("PIMP", Ports.freeTcp());
    sluice
        .env("PIMP_TOKEN", UUID.randomUUID().toString())
        .env("JOB", UUID.randomUUID().toString())
        .env("ROOT", Sluice.ROOT.toString());
    createChannel();
    start("signed-tokens");
    sh("echo hello | $SLUICE pipe - label,name=$JOB hyprstream://$PUBLISHERS/chat");
    assertThat(
            sh(
                "node \"$ROOT/itests/gateway/src/test/js/bridges/tokens.js\" \"$ROOT/runtime/examples/signed-tokens/page.html\" $PIMP $JOB"))
        .isEqualTo("hello\n");
    assertThat(sh(READ_CHANNEL)).isEqualTo("hello\n");
  }

  @Test
  void pdfsInAFolderBecomeSearchable() throws IOException {
    sluice.env("WORKER", sluice.worker().address());
    Run gateway = start("pdfs");
    Files.write(folder.resolve("pdfs/manual.pdf"), Samples.pdf("first page", "some words"));
    gateway.awaitMessage("manual.pdf committed");
    assertThat(sh("$SLUICE search index some words"))
        .isEqualTo("manual.pdf, page 2: [some] [words]\n");
  }

  @Test
  void nodesConfigurationIsBackedUpToAChannel() throws IOException {
    sluice.env("HUB", Ports.freeTcp()).env("NODE", "02.01.0D.00.00.01");
    Files.writeString(folder.resolve("config.bin"), "turnout 7 = thrown");
    Files.writeString(
        folder.resolve("node.yaml"),
        "services: {openlcb: {listen: \"${HUB}\", node-id: \"${NODE}\", spaces: {FD: config.bin}}}");
    sluice.start("run", "node.yaml").awaitMessage("gateway ready");
    createChannel();
    start("backup").awaitMessage("committed");
    assertThat(sh(READ_CHANNEL)).isEqualTo("turnout 7 = thrown");
  }
}
