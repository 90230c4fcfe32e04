package dev.sluice.itests.shipping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Samples;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.management.ObjectName;
import javax.management.openmbean.CompositeData;
import javax.management.remote.JMXConnector;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** An operator of stock Karaf takes the KARs and some .cfg files, while files keep arriving. */
@Tag("interop")
class KarafTest {
  private static final String TOKEN = "token = " + "t".repeat(32);
  private static final String EXTRAS =
      "sluice-console sluice-office sluice-embed sluice-compression sluice-redis sluice-kafka sluice-s3";

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  private Sluice sluice;
  private Karaf karaf;
  private Traffic traffic;
  private List<String> ownBundles;
  private int booted;

  @BeforeEach
  void bootAndOfferTheFeatures() throws IOException {
    sluice = new Sluice(folder);
    traffic = new Traffic(folder);
    karaf = new Karaf(folder, sluice);
    karaf.configure(
        "dev.sluice.route-copy.cfg",
        "from = file:../../inbox/?settle=0s",
        "steps = split:lines,size=1KiB, gzip, join, gunzip",
        "workers = local",
        "to = ../../copies/");
    karaf.start();
    ownBundles = bundles();
    booted = karaf.log().length();
    karaf.order("kar:install " + Build.kar("choice").toUri());
    assertThat(bundles()).isEqualTo(ownBundles);
  }

  @AfterEach
  void stop() {
    traffic.close();
    karaf.close();
    sluice.close();
  }

  @Test
  void installAnotherFeatureUninstallReinstallAndRestartLoseNothingAndRefreshNothingOfKarafs()
      throws Exception {
    karaf.order("feature:install sluice-gateway sluice-pipestream");
    traffic.awaitMore();
    assertThat(bundles())
        .filteredOn(name -> name.startsWith("dev.sluice.protocol."))
        .containsExactly("dev.sluice.protocol.pipestream");

    karaf.order("feature:install wrapper");
    assertThat(bundles()).contains("org.apache.karaf.wrapper.core");
    optionalFeaturesJoin();
    operatorSeesAndCancelsAStream();
    Outsider.takesOver(karaf.resolve("deploy"), traffic, karaf::run);
    karaf.await(() -> karaf.log().contains("outsider 0.0.0 takes over crypto \"SHA-256\""));
    Files.delete(karaf.resolve("deploy/com.example.outsider.jar"));
    karaf.await(() -> !bundles().contains("com.example.outsider"));
    traffic.awaitMore();

    karaf.order("feature:uninstall sluice-gateway sluice-pipestream wrapper " + EXTRAS);
    karaf.order("kar:uninstall " + Build.kar("choice").toFile().getName().replace(".kar", ""));
    assertThat(bundles()).isEqualTo(ownBundles);

    List<String> ports = configureProtocols();
    Files.move(
        Files.copy(Build.kar("offline"), folder.resolve("sluice.kar")),
        karaf.resolve("deploy/sluice.kar"));
    karaf.await(() -> ports.stream().allMatch(this::isListening));
    traffic.awaitMore();
    assertKarafWasLeftAlone();

    karaf.stop();
    karaf.start();
    karaf.await(() -> ports.stream().allMatch(this::isListening));
    karaf.order("feature:install wrapper");
    traffic.awaitMore();
    traffic.assertNothingIsLost();
    assertKarafWasLeftAlone();
  }

  @Test
  void incubatorFeatureServesOnNetty41() throws Exception {
    karaf.order("feature:install sluice-gateway sluice-pipestream-incubator");
    traffic.awaitMore();
    karaf.order("feature:install wrapper");
    traffic.assertNothingIsLost();
    assertThat(karaf.log()).contains("/netty-common/4.1.").doesNotContain("/netty-common/4.2.");
    assertKarafWasLeftAlone();
  }

  private void optionalFeaturesJoin() throws IOException {
    String console = Ports.freeTcp();
    karaf.configure("dev.sluice.service.console.cfg", "listen = " + console, TOKEN);
    karaf.configure(
        "dev.sluice.route-pdfs.cfg", "from = ../../pdfs/", "steps = text", "to = ../../out/");
    karaf.order("feature:install " + EXTRAS);
    Files.createDirectories(folder.resolve("pdfs"));
    Files.write(folder.resolve("pdfs/a.pdf"), Samples.pdf("hello"));
    Files.write(folder.resolve("pdfs/b.docx"), Samples.docx("walrus"));
    Files.writeString(folder.resolve("pdfs/c.html"), "<p>marten</p>");
    karaf.await(
        () ->
            isListening(console)
                && Stream.of("a", "b", "c")
                    .allMatch(name -> Files.exists(folder.resolve("out/" + name + ".txt"))));
    assertThat(folder.resolve("out/a.txt")).content().contains("hello");
    assertThat(folder.resolve("out/b.txt")).hasContent("walrus");
    assertThat(folder.resolve("out/c.txt")).hasContent("marten");
    try (InputStream metrics = URI.create("http://" + console + "/metrics").toURL().openStream()) {
      assertThat(metrics)
          .asString(UTF_8)
          .contains("sluice_route_streams_total", "jvm_threads_live");
    }
  }

  private void operatorSeesAndCancelsAStream() throws Exception {
    Files.writeString(Files.createDirectory(folder.resolve("slow")).resolve("stuck.txt"), "x");
    karaf.configure(
        "dev.sluice.route-slow.cfg",
        "from = ../../slow/",
        "steps = exec:sleep 600",
        "to = ../../out/");
    karaf.await(() -> karaf.run("sluice:streams").contains("stuck.txt"));
    assertThat(karaf.run("sluice:routes")).containsPattern("copy +running");
    String id = karaf.run("sluice:streams").replaceFirst("(?s).*?(\\d+) +slow +stuck.*", "$1");
    assertThat(karaf.run("sluice:cancel " + id)).contains("cancelled stream " + id);
    karaf.await(() -> karaf.run("sluice:failures").contains("stuck.txt"));
    try (JMXConnector jmx = karaf.jmx()) {
      var server = jmx.getMBeanServerConnection();
      var gateway = new ObjectName("dev.sluice:type=Gateway");
      assertThat((CompositeData[]) server.getAttribute(gateway, "Routes"))
          .extracting(route -> route.get("name") + " " + route.get("state"))
          .contains("copy RUNNING");
      assertThat((CompositeData[]) server.getAttribute(gateway, "Failures"))
          .extracting(failure -> failure.get("name"))
          .containsExactly("stuck.txt");
      assertThat(server.invoke(gateway, "cancel", new Object[] {-1L}, new String[] {"long"}))
          .isEqualTo(false);
    }
  }

  private List<String> configureProtocols() throws IOException {
    List<String> ports =
        List.of(Ports.freeTcp(), Ports.freeTcp(), Ports.freeTcp(), Ports.freeTcp());
    karaf.configure("dev.sluice.service.pimp.cfg", "listen = " + ports.get(0), TOKEN);
    karaf.configure(
        "dev.sluice.service.hyprstream.cfg",
        "publishers = tcp://" + ports.get(1),
        "subscribers = tcp://127.0.0.1:0");
    karaf.configure("dev.sluice.service.iota.cfg", "listen = " + ports.get(2));
    karaf.configure(
        "dev.sluice.service.openlcb.cfg",
        "listen = " + ports.get(3),
        "node-id = 02.01.0D.00.00.01");
    return ports;
  }

  /** The features service logs each bundle that it stops or refreshes, as NAME/VERSION. */
  private void assertKarafWasLeftAlone() throws IOException {
    String log = karaf.log().substring(booted);
    assertThat(log).doesNotContain("| ERROR |", "was not applied", "(Attached fragments changed");
    assertThat(log).contains("|   dev.sluice.engine/");
    assertThat(ownBundles)
        .contains("org.apache.sshd.osgi")
        .noneMatch(name -> log.contains("|   " + name + "/"));
  }

  private List<String> bundles() {
    return karaf
        .run("bundle:list -t 0 -s --no-format")
        .lines()
        .filter(line -> line.matches("\\s*\\d+\t.*"))
        .map(line -> line.split("\t", -1)[4].strip().replaceFirst("[ ,].*", ""))
        .toList();
  }

  private boolean isListening(String address) {
    return sluice.shell("exec 3<>/dev/tcp/" + address.replace(':', '/')).exitCode() == 0;
  }
}
