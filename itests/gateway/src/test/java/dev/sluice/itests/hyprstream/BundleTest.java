package dev.sluice.itests.hyprstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import org.apache.felix.framework.FrameworkFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;

/** The shipped bundles in a bare Felix, with no engine to tidy up after them. */
class BundleTest {
  private static final List<String> JARS =
      List.of(
          "org.osgi.util.function",
          "org.osgi.util.promise",
          "org.osgi.service.component",
          "org.apache.felix.scr",
          "bcprov-jdk18on",
          "bcutil-jdk18on",
          "bcpkix-jdk18on",
          "sluice-crypto-jdk",
          "sluice-crypto-bouncycastle",
          "sluice-codec-capnp",
          "jnacl",
          "jeromq",
          "sluice-transport-jeromq",
          "sluice-transport-zeromq",
          "sluice-protocol-hyprstream");

  @TempDir Path folder;

  @Test
  @Timeout(60)
  void stoppedTransportLeavesNoThreadAndComesBack() throws Exception {
    String api;
    try (var jar =
        new JarFile(Sluice.ROOT.resolve("runtime/target/sluice/lib/sluice-api.jar").toFile())) {
      api = jar.getManifest().getMainAttributes().getValue(Constants.EXPORT_PACKAGE);
    }
    Framework felix =
        new FrameworkFactory()
            .newFramework(
                Map.of(
                    Constants.FRAMEWORK_STORAGE,
                    folder.resolve("felix").toString(),
                    Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA,
                    api));
    felix.start();
    try {
      BundleContext context = felix.getBundleContext();
      context.registerService(Home.class, new Home(folder), null);
      context.registerService(Counters.class, new Counters(), null);
      context.registerService(StoreProvider.class, new NoStores(), null);
      var bundles = new LinkedHashMap<String, Bundle>();
      for (String jar : JARS) {
        bundles.put(
            jar,
            context.installBundle(
                Sluice.ROOT
                    .resolve("runtime/target/sluice/bundles/" + jar + ".jar")
                    .toUri()
                    .toString()));
      }
      for (Bundle bundle : bundles.values()) {
        bundle.start();
      }
      for (int round = 0; round < 2; round++) {
        serve(context, "ipc://out.sock");
        assertThat(loops("zeromq")).hasSize(1);
        bundles.get("sluice-transport-zeromq").stop();
        assertThat(loops("zeromq")).isEmpty();
        assertThat(folder.resolve("out.sock")).doesNotExist();

        serve(context, "127.0.0.1:0");
        assertThat(loops("jeromq")).isNotEmpty();
        bundles.get("sluice-transport-jeromq").stop();
        await().until(() -> loops("jeromq").isEmpty());
        assertThat(context.getServiceReference(Connector.class)).isNull();
        bundles.get("sluice-transport-jeromq").start();
        bundles.get("sluice-transport-zeromq").start();
      }
    } finally {
      felix.stop();
      felix.waitForStop(0);
    }
  }

  private void serve(BundleContext context, String subscribers) throws IOException {
    ServiceProvider provider =
        context.getService(context.getServiceReference(ServiceProvider.class));
    provider.start(
        Options.parse(
            provider.options(),
            Map.of("publishers", "127.0.0.1:0", "subscribers", subscribers),
            folder));
  }

  private static List<Thread> loops(String transport) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("sluice-" + transport))
        .toList();
  }

  private static final class NoStores implements StoreProvider {
    @Override
    public String scheme() {
      return "none";
    }

    @Override
    public Store open(Endpoint location, String space) throws IOException {
      throw new IOException("this test has no store");
    }
  }
}
