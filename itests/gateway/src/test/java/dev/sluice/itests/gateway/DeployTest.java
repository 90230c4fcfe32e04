package dev.sluice.itests.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("interop")
class DeployTest extends Workplace {
  private Path deployed(String name) {
    return sluice.home().resolve("deploy").resolve(name);
  }

  @Test
  void routeWaitsForItsPluginAndSurvivesABrokenReplacement() throws IOException {
    sluice.env("SLUICE_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Dsluice.gap=0s");
    Run gateway =
        start("routes: {r: {from: 'file:in/?settle=0s', steps: [example-upper], to: out/}}");
    put("in/a", "early");
    assertThat(sluice.run("status").output())
        .containsPattern("r +waiting.*\"example-upper\" is not installed");

    Files.copy(EXAMPLE, deployed("upper.jar"));
    assertThat(take(gateway, "out/a")).isEqualTo("EARLY");

    byte[] jar = Files.readAllBytes(EXAMPLE);
    Files.write(deployed("upper.jar"), Arrays.copyOf(jar, jar.length / 2));
    gateway.awaitMessage("not a whole jar");
    put("in/b", "still");
    assertThat(take(gateway, "out/b")).isEqualTo("STILL");

    Files.delete(deployed("upper.jar"));
    gateway.awaitThat(() -> gateway.messages().split("is not installed", -1).length == 3);
    put("in/c", "late");
    Files.copy(EXAMPLE, deployed("again.jar"));
    assertThat(take(gateway, "out/c")).isEqualTo("LATE");
    assertThat(names("in")).doesNotContain("failed");
    assertThat(sluice.run("pipe", "in/done/a", "example-upper", "-").output()).isEqualTo("EARLY");
  }

  @Test
  void workerTakesPluginsAndUpgradesOfBuiltInBundlesButNotOfThePlatform() throws IOException {
    Run worker = sluice.worker();
    Path bundles = Sluice.ROOT.resolve("runtime/target/sluice/bundles");
    Files.copy(bundles.resolve("netty-common.jar"), deployed("netty.jar"));
    worker.awaitMessage("io.netty.common is part of the platform");
    Files.delete(deployed("netty.jar"));

    Files.copy(EXAMPLE, deployed("upper.jar"));
    Files.copy(bundles.resolve("sluice-protocol-pipestream.jar"), deployed("pipestream.jar"));
    Files.copy(bundles.resolve("sluice-transport-quic.jar"), deployed("quic.jar"));
    worker.awaitMessage("deployed quic.jar").awaitMessage("deployed pipestream.jar");
    put("a", "text");
    worker.awaitThat(
        () ->
            sluice
                .run("pipe", "a", "example-upper", "-", "--workers", worker.address())
                .output()
                .equals("TEXT"));
    worker.signal("TERM").expectExit(0);
  }
}
