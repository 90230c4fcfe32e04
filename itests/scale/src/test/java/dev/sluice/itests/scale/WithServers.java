package dev.sluice.itests.scale;

import dev.sluice.api.transport.HostPort;
import dev.sluice.itests.support.Ports;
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
    sluice = harness(folder);
  }

  static Sluice harness(Path folder) {
    return new Sluice(folder)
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

  Run call(String line) {
    return sluice.call(line.split(" ", -1));
  }

  String sh(String script) {
    return sluice.shell(script).finish().expectExit(0).output();
  }

  Run gateway(String name, String yaml) throws IOException {
    Files.writeString(folder.resolve(name), yaml);
    return sluice.start("run", name).awaitMessage("gateway ready");
  }

  static void serveOpenSearch(Sluice harness, String address) {
    Path node = Sluice.ROOT.resolve("itests/scale/src/test/resources/SearchNode.java");
    String withKnn = "SERVERS=\"$SERVERS:" + Sluice.ROOT + "/itests/scale/target/knn/*\"; ";
    harness
        .shell(withKnn + "exec " + JAVA + "'" + node + "' " + port(address))
        .awaitMessage("ready");
  }

  /** Starts S3Proxy on the folder {@code s3}, and gives the query that leads to it. */
  static String serveS3(Sluice harness, Path folder) throws IOException {
    String address = Ports.freeTcp();
    Files.createDirectories(folder.resolve("s3/bucket"));
    Files.writeString(
        folder.resolve("s3.properties"),
        """
        s3proxy.endpoint=http://%s
        s3proxy.authorization=aws-v2-or-v4
        s3proxy.identity=id
        s3proxy.credential=secret
        jclouds.provider=filesystem
        jclouds.filesystem.basedir=s3
        """
            .formatted(address));
    serve(
        harness,
        address,
        "exec \"$JAVA\" -XX:TieredStopAtLevel=1 -jar '"
            + Sluice.ROOT
            + "/itests/scale/target/dependency/s3proxy.jar' --properties s3.properties");
    return "?endpoint=http://" + address;
  }
}
