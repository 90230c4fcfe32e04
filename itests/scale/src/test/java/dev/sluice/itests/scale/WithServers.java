package dev.sluice.itests.scale;

import dev.sluice.api.transport.HostPort;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A scratch folder, in which servers and {@code ./sluice} run as processes. */
@Tag("interop")
@Timeout(value = 6, unit = TimeUnit.MINUTES)
abstract class WithServers {
  /** Starts a main class from the test's class path. */
  static final String JAVA = "\"$JAVA\" -Xmx512m -XX:TieredStopAtLevel=1 -cp \"$SERVERS\" ";

  @TempDir Path folder;
  Sluice sluice;

  @BeforeEach
  void makeHarness() {
    sluice =
        new Sluice(folder)
            .env("JAVA", Path.of(System.getProperty("java.home"), "bin", "java").toString())
            .env("SERVERS", System.getProperty("java.class.path"));
  }

  @AfterEach
  void killWhatIsLeft() {
    sluice.close();
  }

  static Run serve(Sluice harness, String address, String script) {
    Run server = harness.shell(script);
    server.awaitThat(
        () -> {
          try (var socket =
              new Socket(InetAddress.getLoopbackAddress(), HostPort.parse(address).port())) {
            return true;
          } catch (IOException notYet) {
            return false;
          }
        });
    return server;
  }

  static int port(String address) {
    return HostPort.parse(address).port();
  }

  Run run(String line) {
    return sluice.run(line.split(" ", -1));
  }

  String sh(String script) {
    return sluice.shell(script).finish().expectExit(0).output();
  }

  Run gateway(String name, String yaml) throws IOException {
    Files.writeString(folder.resolve(name), yaml);
    return sluice.start("run", name).awaitMessage("gateway ready");
  }
}
