package dev.sluice.itests.shipping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Who serves in the launcher. {@link KarafTest} does the same there. */
@Tag("interop")
class TakeoverTest {
  @TempDir Path folder;

  @Test
  void unrankedPluginsTakeOverUnderTrafficAndASecondOneIsToldThatItDoesNot() throws Exception {
    Files.writeString(
        folder.resolve("sluice.yaml"),
        """
        services:
          console: {listen: "127.0.0.1:0", token: a-token-that-is-long-enough}
        routes:
          copy:
            from: "file:inbox/?settle=0s"
            steps: ["split:lines,size=1KiB", gzip, join, gunzip]
            workers: [local]
            to: copies/
        """);
    try (var sluice = new Sluice(folder);
        var traffic = new Traffic(folder)) {
      Run gateway = sluice.start("run", "sluice.yaml").awaitMessage("gateway ready");
      Path deploy = sluice.home().resolve("deploy");
      traffic.awaitMore();
      Outsider.takesOver(deploy, traffic, line -> sluice.run("shell", line).output());
      gateway
          .awaitMessage("outsider 0.0.0 takes over codec \"cbor\" from dev.sluice.codec.cbor")
          .awaitMessage("outsider 0.0.0 takes over crypto \"SHA-256\" from dev.sluice.crypto.jdk")
          .awaitMessage("outsider 0.0.0 takes over transport \"http\" from dev.sluice.transport");
      assertThat(gateway.messages()).doesNotContain("shadowed");

      Outsider.deploy("com.example.second", "com.example.outsider", deploy);
      gateway.awaitMessage("second 0.0.0 is shadowed: com.example.outsider 0.0.0 serves codec");
      assertThat(sluice.run("status", "--json").output())
          .contains("\"bundle\":\"com.example.second\",\"version\":\"0.0.0\",\"serves\":false");

      Files.delete(deploy.resolve("com.example.outsider.jar"));
      gateway.awaitMessage("second 0.0.0 takes over codec \"cbor\" from com.example.outsider");
      traffic.awaitMore();
      traffic.assertNothingIsLost();
    }
  }
}
