package dev.sluice.itests.shipping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import org.eclipse.osgi.launch.Equinox;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.service.cm.ConfigurationAdmin;

/** Eclipse's p2 director installs the feature, and Equinox runs just what it chose. */
@Tag("interop")
class EquinoxTest {
  @TempDir Path folder;

  @Test
  void featureResolvesAndMovesAStream() throws Exception {
    try (var sluice = new Sluice(folder)) {
      Framework equinox =
          new Equinox(
              Map.of(
                  Constants.FRAMEWORK_STORAGE,
                  folder.resolve("storage").toString(),
                  Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA,
                  "org.osgi.service.cm;version=1.6.1",
                  "sluice.home",
                  sluice.home().toString()));
      equinox.start();
      try {
        describeHost(equinox);
        provision(sluice);
        BundleContext context = equinox.getBundleContext();
        var bundles = new ArrayList<Bundle>();
        for (Path jar : Build.jars(folder.resolve("installed/plugins"))) {
          bundles.add(context.installBundle("reference:" + jar.toUri()));
        }
        for (Bundle bundle : bundles) {
          if (bundle.getHeaders().get(Constants.FRAGMENT_HOST) == null) {
            bundle.start();
          }
        }
        assertThat(bundles)
            .filteredOn(bundle -> bundle.getSymbolicName().startsWith("dev.sluice.protocol."))
            .hasSize(5);

        String address = Ports.freeUdp();
        ConfigurationAdmin admin =
            context.getService(context.getServiceReference(ConfigurationAdmin.class));
        admin
            .getConfiguration("dev.sluice.service.pipestream", "?")
            .update(FrameworkUtil.asDictionary(Map.of("listen", address)));
        admin
            .getFactoryConfiguration("dev.sluice.route", "r", "?")
            .update(
                FrameworkUtil.asDictionary(
                    Map.of(
                        "from",
                        "pipestream:in",
                        "steps",
                        "split:lines,size=4, gzip, join, gunzip",
                        "to",
                        folder + "/out/")));

        Files.writeString(folder.resolve("a.txt"), "one\ntwo\nthree\n");
        await()
            .atMost(Duration.ofMinutes(1))
            .pollInSameThread()
            .untilAsserted(
                () -> sluice.run("pipe", "a.txt", "pipestream://" + address + "/in").expectExit(0));
        assertThat(folder.resolve("out/a.txt")).hasSameBinaryContentAs(folder.resolve("a.txt"));
      } finally {
        equinox.stop();
        equinox.waitForStop(60_000);
      }
    }
  }

  @Test
  void repositoryHasASourceBundleForEachOfOursAndATargetThatNamesIt() throws IOException {
    List<String> jars =
        Build.jars(Build.P2.resolve("plugins")).stream()
            .map(jar -> jar.toFile().getName())
            .toList();
    assertThat(jars)
        .filteredOn(
            name -> name.matches("dev\\.sluice\\..*") && !name.matches(".*(source|native)_.*"))
        .hasSizeGreaterThan(20)
        .allMatch(name -> jars.contains(name.replace("_", ".source_")));
    String version = Build.VERSION.replace('-', '.');
    Path api = Build.P2.resolve("plugins/dev.sluice.api.source_" + version + ".jar");
    try (var source = new JarFile(api.toFile())) {
      assertThat(source.getEntry("dev/sluice/api/stream/ByteStream.java")).isNotNull();
      assertThat(source.getManifest().getMainAttributes().getValue("Eclipse-SourceBundle"))
          .startsWith("dev.sluice.api;version=\"" + version);
    }
    String target = Files.readString(Build.P2.resolve("sluice.target"));
    Path location = Path.of(URI.create(target.replaceFirst("(?s).* location=\"(.*?)\".*", "$1")));
    assertThat(location.resolve("content.xml"))
        .content()
        .contains("id='" + target.replaceFirst("(?s).* id=\"(.*?)\".*", "$1") + "'");
  }

  private void provision(Sluice shell) {
    shell
        .env("PEERS", Build.PEERS.toString())
        .env("P2", Build.P2.toUri().toString())
        .env("JAVA_HOME", Desk.JAVA_17)
        .shell(
            """
        set -e
        cp -r "$PEERS/p2" p2 && mkdir p2/configuration
        ls p2/plugins | grep -Ev 'org.eclipse.osgi_|gogo|console' | sed -E 's/(scr|runtime|common)_.*/&@start/' |
          paste -sd, | sed 's/^/osgi.bundles=/' >p2/configuration/config.ini
        "$JAVA_HOME/bin/java" -XX:TieredStopAtLevel=1 -jar p2/plugins/org.eclipse.equinox.launcher_*.jar \\
          -application org.eclipse.equinox.p2.director -repository "$P2" -metadataRepository "file:$PWD/host" \\
          -installIU dev.sluice.feature.group -destination "$PWD/installed" -profile test \\
          -p2.os linux -p2.arch "$(uname -m)" >&2
        """)
        .expectExit(0);
  }

  /** A repository that stands for the Eclipse that the feature goes into: a framework on a JRE. */
  private void describeHost(Framework equinox) throws IOException {
    var provided = new StringBuilder();
    String format = "<provided namespace='%s' name='%s' version='%s'/>";
    for (BundleCapability offer : equinox.adapt(BundleWiring.class).getCapabilities(null)) {
      Object name = offer.getAttributes().get(offer.getNamespace());
      Object version = offer.getAttributes().get("version");
      if (offer.getNamespace().equals("osgi.wiring.package")
          && !name.equals("org.osgi.service.cm")) {
        provided.append(format.formatted("java.package", name, version));
      } else if (offer.getNamespace().equals("osgi.ee") && version instanceof List<?> versions) {
        versions.forEach(each -> provided.append(format.formatted("osgi.ee", name, each)));
      }
    }
    Files.writeString(
        Files.createDirectory(folder.resolve("host")).resolve("content.xml"),
        """
        <?xml version='1.0'?><?metadataRepository version='1.1.0'?>
        <repository name='host' version='1' type='org.eclipse.equinox.internal.p2.metadata.repository.LocalMetadataRepository'>
          <units><unit id='host' version='1.0.0'><provides>%s</provides></unit></units>
        </repository>
        """
            .formatted(provided));
  }
}
