package dev.sluice.itests.shipping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Samples;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real Karaf, with no repository to download from, takes the KAR and some .cfg files. */
@Tag("interop")
class KarafTest {
  private static final String LOG = "karaf/data/log/karaf.log";
  private static final String TOKEN = "token = " + "t".repeat(32);

  @TempDir Path folder;
  private Sluice sluice;
  private String address;

  @BeforeEach
  void unpack() throws IOException {
    sluice = new Sluice(folder).env("PEERS", Build.PEERS.toString()).env("JAVA_HOME", Desk.JAVA_17);
    sluice.shell("cp -r \"$PEERS\"/apache-karaf-* karaf").expectExit(0);
    append(
        "etc/org.ops4j.pax.url.mvn.cfg",
        "org.ops4j.pax.url.mvn.repositories = " + folder.toUri() + "none@id=none",
        "org.ops4j.pax.url.mvn.localRepository = " + folder.resolve("m2"));
    append("etc/custom.properties", "karaf.shutdown.port = -1");
    address = Ports.freeUdp();
    append("etc/dev.sluice.service.pipestream.cfg", "listen = " + address);
    append(
        "etc/dev.sluice.route-compress.cfg",
        "from = pipestream:in",
        "steps = split:lines,size=4, gzip, join, gunzip",
        "to = ../../out/");
  }

  @AfterEach
  void stop() {
    sluice.close();
  }

  @Test
  void karBringsTheGatewayAndAllFiveProtocols() throws IOException {
    List<String> ports =
        List.of(Ports.freeTcp(), Ports.freeTcp(), Ports.freeTcp(), Ports.freeTcp());
    append("etc/dev.sluice.service.pimp.cfg", "listen = " + ports.get(0), TOKEN);
    append(
        "etc/dev.sluice.service.hyprstream.cfg",
        "publishers = tcp://" + ports.get(1),
        "subscribers = tcp://127.0.0.1:0");
    append("etc/dev.sluice.service.iota.cfg", "listen = " + ports.get(2));
    append(
        "etc/dev.sluice.service.openlcb.cfg",
        "listen = " + ports.get(3),
        "node-id = 02.01.0D.00.00.01");
    Run karaf = start("");
    await(karaf, this::hasBooted);
    Files.move(
        Files.copy(Build.KAR, folder.resolve("sluice.kar")),
        folder.resolve("karaf/deploy/sluice.kar"));
    for (String port : ports) {
      await(karaf, () -> isListening(port));
    }
    movesAStream(karaf);
  }

  @Test
  void incubatorFeatureServesOnNetty41() throws IOException {
    offerFeatures();
    Run karaf = start(", sluice-pipestream-incubator, sluice-gateway");
    movesAStream(karaf);
    assertThat(log()).contains("/netty-common/4.1.").doesNotContain("/netty-common/4.2.");
  }

  @Test
  void optionalFeaturesJoinWithoutRefreshingNetty() throws IOException {
    offerFeatures();
    String console = Ports.freeTcp();
    append("etc/dev.sluice.service.console.cfg", "listen = " + console, TOKEN);
    append(
        "etc/dev.sluice.route-pdfs.cfg", "from = ../../pdfs/", "steps = text", "to = ../../out/");
    Files.write(
        Files.createDirectory(folder.resolve("pdfs")).resolve("a.pdf"), Samples.pdf("hello"));
    Run karaf =
        start(
            ", (sluice-pipestream), sluice-console, sluice-office, sluice-redis, sluice-kafka, sluice-s3");
    await(karaf, () -> isListening(console) && Files.exists(folder.resolve("pdfs/done/a.pdf")));
    assertThat(folder.resolve("out").toFile().listFiles()[0]).content().contains("hello");
    Files.write(folder.resolve("pdfs/b.docx"), Samples.docx("walrus"));
    Files.writeString(folder.resolve("pdfs/c.html"), "<p>marten</p>");
    await(
        karaf,
        () ->
            folder.resolve("out").toFile().list((in, name) -> name.matches("[bc].txt")).length
                == 2);
    assertThat(folder.resolve("out/b.txt")).hasContent("walrus");
    assertThat(folder.resolve("out/c.txt")).hasContent("marten");
    assertThat(log()).doesNotContain("(Attached fragments changed");
  }

  /** Puts the KAR's repository where Karaf finds it, and installs nothing. */
  private void offerFeatures() throws IOException {
    sluice
        .env("KAR", Build.KAR.toString())
        .shell("unzip -q \"$KAR\" && cp -r repository/* karaf/system")
        .expectExit(0);
    append(
        "etc/org.apache.karaf.features.cfg",
        "featuresRepositories = mvn:org.apache.karaf.features/standard/%1$s/xml/features, mvn:org.apache.karaf.features/framework/%1$s/xml/features, mvn:dev.sluice/sluice-features-karaf/%2$s/xml/features"
            .formatted(System.getProperty("karaf.version"), Build.VERSION));
  }

  /** Without the features that would listen on Karaf's usual ports. */
  private Run start(String features) throws IOException {
    append(
        "etc/org.apache.karaf.features.cfg",
        "featuresBoot = (framework, wrap, feature, deployer, kar)" + features);
    return sluice
        .env("EXTRA_JAVA_OPTS", "-XX:TieredStopAtLevel=1")
        .shell("exec sh karaf/bin/karaf daemon");
  }

  private void movesAStream(Run karaf) throws IOException {
    Files.writeString(folder.resolve("a.txt"), "one\ntwo\nthree\n");
    await(
        karaf,
        () -> sluice.run("pipe", "a.txt", "pipestream://" + address + "/in").exitCode() == 0);
    assertThat(folder.resolve("out/a.txt")).hasSameBinaryContentAs(folder.resolve("a.txt"));
  }

  private void await(Run karaf, Callable<Boolean> condition) throws IOException {
    try {
      karaf.awaitThat(
          Duration.ofSeconds(90),
          () -> {
            assertThat(log()).doesNotContain("| ERROR |", "was not applied");
            return condition.call();
          });
    } catch (AssertionError e) {
      throw new AssertionError("Karaf's log was:\n" + log(), e);
    }
  }

  /** Karaf may restart its features service just after its first boot, and announces no end. */
  private boolean hasBooted() throws IOException {
    return log().contains("| Done.")
        && Files.getLastModifiedTime(folder.resolve(LOG))
            .toInstant()
            .isBefore(Instant.now().minusSeconds(3));
  }

  private boolean isListening(String address) {
    return sluice.shell("exec 3<>/dev/tcp/" + address.replace(':', '/')).exitCode() == 0;
  }

  private String log() throws IOException {
    Path log = folder.resolve(LOG);
    return Files.exists(log) ? Files.readString(log) : "";
  }

  private void append(String file, String... lines) throws IOException {
    Files.writeString(
        folder.resolve("karaf").resolve(file),
        "\n" + String.join("\n", lines) + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
  }
}
