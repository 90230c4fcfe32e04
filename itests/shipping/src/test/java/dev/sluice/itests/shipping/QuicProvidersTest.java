package dev.sluice.itests.shipping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The incubator provider takes over in a running gateway, and a caller on either reaches both. */
class QuicProvidersTest {
  @AutoClose private final Sluice usual = Sluice.shared();
  private final Path folder = usual.folder();

  @Test
  void providersTalkToEachOtherAndReplaceEachOther() throws IOException {
    try (var server = new Sluice(Files.createDirectory(folder.resolve("server")));
        var incubating = new Sluice(Files.createDirectory(folder.resolve("incubating")))) {
      Files.writeString(
          folder.resolve("server/g.yaml"),
          """
          services: {pipestream: {listen: "%s"}}
          routes: {r: {from: "pipestream:in", to: out/}}
          """
              .formatted(Ports.freeUdp()));
      Run gateway = server.start("run", "g.yaml").awaitMessage("gateway ready");
      copy(server.home().resolve("keys"), usual.home().resolve("keys"));
      copy(server.home().resolve("keys"), incubating.home().resolve("keys"));
      Path incubator = Sluice.ROOT.resolve("bundles/transport/quic-incubator/target/deploy");
      copy(incubator, incubating.home().resolve("deploy"));

      send(incubating, gateway, "to-default");

      copy(incubator, server.home().resolve("deploy"));
      gateway.awaitThat(
          () -> threads(gateway).contains("sluice-quic-incubator") && isRunning(server.home()));
      send(usual, gateway, "to-incubator");

      Files.delete(
          server
              .home()
              .resolve("deploy/sluice-transport-quic-incubator-" + Build.VERSION + ".jar"));
      gateway.awaitThat(
          () -> !threads(gateway).contains("sluice-quic-incubator") && isRunning(server.home()));
      send(usual, gateway, "to-default-again");
    }
  }

  private void send(Sluice caller, Run gateway, String name) {
    caller.shell("seq 100000 >'" + folder.resolve(name) + "'").expectExit(0);
    caller
        .call("pipe", folder.resolve(name).toString(), "pipestream://" + gateway.address() + "/in")
        .expectExit(0);
    assertThat(folder.resolve("server/out").resolve(name))
        .hasSameBinaryContentAs(folder.resolve(name));
  }

  private boolean isRunning(Path home) {
    return usual.call("--home", home.toString(), "shell", "routes").output().contains("running");
  }

  private static String threads(Run gateway) throws IOException {
    String jcmd = Path.of(Desk.JAVA_17, "bin/jcmd").toString();
    return new String(
        new ProcessBuilder(jcmd, Long.toString(gateway.process().pid()), "Thread.print")
            .start()
            .getInputStream()
            .readAllBytes(),
        UTF_8);
  }

  private static void copy(Path from, Path to) throws IOException {
    Files.createDirectories(to);
    for (File file : from.toFile().listFiles()) {
      Files.copy(file.toPath(), to.resolve(file.getName()), StandardCopyOption.COPY_ATTRIBUTES);
    }
  }
}
