package dev.sluice.itests.shipping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.build.Container;
import aQute.bnd.osgi.repository.SimpleIndexer;
import biz.aQute.resolve.Bndrun;
import biz.aQute.resolve.RunResolution;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.crypto.bouncycastle.LightweightCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.crypto.jdk.KeccakCrypto;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Sluice;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Seed;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.eclipse.osgi.launch.Equinox;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;

/** bnd resolves one requirement against the index, and a framework runs just what it chose. */
@Tag("interop")
class ResolverTest {
  private static final String TEXT = "hello";
  private static final String API = "dev.sluice.api";
  private static final String GREETER = "com.example.greeter";

  @TempDir Path folder;
  private final CompletableFuture<byte[]> received = new CompletableFuture<>();
  private final Sink keep =
      stream -> ByteStreams.readAll(stream, 1024).thenAccept(received::complete);
  private final Map<String, Bundle> bundles = new TreeMap<>();
  private Framework framework;
  private Engine engine;

  @AfterEach
  void stop() throws Exception {
    System.clearProperty("greeter.peer");
    if (framework != null) {
      framework.stop();
      framework.waitForStop(60_000);
    }
  }

  @Test
  void gzip() throws Exception {
    run("sluice.step;filter:='(sluice.step=gzip)'");
    try (Pipeline gzip = engine.pipeline(PipelineSpec.of(List.of("gzip")))) {
      gzip.run(hello(), keep).done().join();
    }
    assertThat(new GZIPInputStream(new ByteArrayInputStream(received.join()))).hasContent(TEXT);
    assertThat(ours()).containsExactly("engine", "step.basic");
  }

  @Test
  void pipestream() throws Exception {
    run(scheme("pipestream"));
    String address = Ports.freeUdp();
    moves(
        "pipestream",
        Map.of("listen", address),
        "pipestream://" + address + "/in",
        "pipestream:in");
    assertThat(ours())
        .contains("codec.cbor", "transport.quic.native")
        .doesNotContain("codec.json", "store.redis");
  }

  @Test
  void pimp() throws Exception {
    run(scheme("pimp"));
    String address = Ports.freeTcp();
    String token = "t".repeat(32);
    String job = "pimp://%s/%s?token=%s".formatted(address, UUID.randomUUID(), token);
    moves("pimp", Map.of("listen", address, "token", token), job, job);
    assertThat(ours()).contains("codec.json").doesNotContain("codec.protobuf", "store.redis");
  }

  @Test
  void hyprstream() throws Exception {
    run(scheme("hyprstream"));
    String any = "tcp://127.0.0.1:0";
    moves(
        "hyprstream",
        Map.of("publishers", any, "subscribers", any),
        "hyprstream:a",
        "hyprstream:a");
  }

  @Test
  void iota() throws Exception {
    run(scheme("iota"));
    String seed = "a seed that is only for this test, and long enough";
    Files.writeString(folder.resolve("seed"), seed);
    var iota = new Iota(Crypto.of(new JdkCrypto(), new KeccakCrypto(), new LightweightCrypto()));
    Author author =
        iota.create(
            iota.folder(folder.resolve("node")), new Seed(seed), Branching.SINGLE_BRANCH, 1);
    author.admit();
    String channel = "iota:" + author.announcement() + "?seed-file=seed&node=node";
    moves("iota", Map.of("listen", "127.0.0.1:0"), channel, channel);
  }

  @Test
  void openlcb() throws Exception {
    run(scheme("openlcb"));
    String hub = Ports.freeTcp();
    String node = "02.01.0D.00.00.01";
    String to = "openlcb://" + hub + "/" + node + "?content=a";
    moves("openlcb", Map.of("listen", hub, "node-id", node), to, "openlcb:a");
  }

  @Test
  void exampleOfTheManualNeedsOnlyItsOneReference() throws Exception {
    Path jar = Outsider.deploy(GREETER, GREETER, folder.resolve("own"));
    Path index = folder.resolve("own/index.xml");
    new SimpleIndexer()
        .files(List.of(jar.toFile()))
        .base(jar.getParent().toUri())
        .index(index.toFile());
    run("bnd.identity;id=" + GREETER, index);
    try (Service service = engine.service("pipestream", Map.of("listen", "127.0.0.1:0"), folder);
        Source source =
            engine.source(Endpoint.parse("pipestream:inbox", folder), Source.Mode.CONTINUOUS)) {
      source.start(keep);
      System.setProperty("greeter.peer", service.address());
      bundles.get(GREETER).start();
      assertThat(received.get(1, TimeUnit.MINUTES)).asString(UTF_8).isEqualTo(TEXT);
    }
  }

  private void moves(String name, Map<String, String> options, String to, String from)
      throws Exception {
    try (Service service = engine.service(name, options, folder);
        Source source = engine.source(Endpoint.parse(from, folder), Source.Mode.CONTINUOUS);
        Sink sink = engine.sink(Endpoint.parse(to, folder), Sink.Mode.MANY)) {
      source.start(keep);
      sink.write(hello()).get(1, TimeUnit.MINUTES);
      assertThat(received.get(1, TimeUnit.MINUTES)).asString(UTF_8).isEqualTo(TEXT);
    }
  }

  /**
   * Starts all but the example. The API is this test's own copy, so that it can call the engine.
   */
  private void run(String requirement, Path... moreIndexes) throws Exception {
    Map<String, URI> chosen = resolve(requirement, moreIndexes);
    try (var api = new JarFile(new File(chosen.remove(API)))) {
      framework =
          new Equinox(
              Map.of(
                  Constants.FRAMEWORK_STORAGE,
                  folder.resolve("storage").toString(),
                  Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA,
                  api.getManifest().getMainAttributes().getValue(Constants.EXPORT_PACKAGE),
                  Home.PROPERTY,
                  folder.resolve("home").toString()));
    }
    framework.start();
    BundleContext context = framework.getBundleContext();
    for (Map.Entry<String, URI> jar : chosen.entrySet()) {
      bundles.put(jar.getKey(), context.installBundle("reference:" + jar.getValue()));
    }
    for (Bundle bundle : bundles.values()) {
      if (bundle.getHeaders().get(Constants.FRAGMENT_HOST) == null
          && !bundle.getSymbolicName().equals(GREETER)) {
        bundle.start();
      }
    }
    engine = context.getService(context.getServiceReference(Engine.class));
  }

  /** With the manual's own file. */
  private Map<String, URI> resolve(String requirement, Path... moreIndexes) throws Exception {
    String indexes =
        Stream.concat(Stream.of(Build.STAGED.resolve("index.xml")), Stream.of(moreIndexes))
            .map(index -> index.toUri().toString())
            .collect(Collectors.joining(", "));
    String manual =
        Files.readString(Sluice.ROOT.resolve("docs/osgi.md"))
            .replaceFirst("(?s).*?(-standalone.*?)```.*", "$1");
    Path file =
        Files.writeString(
            folder.resolve("one.bndrun"),
            manual
                .replaceFirst("(?<=-standalone: ).*", indexes)
                .replaceFirst("(?<=-runrequires: ).*", requirement));
    try (Bndrun bndrun = Bndrun.createBndrun(null, file.toFile())) {
      bndrun.getWorkspace().setOffline(true);
      RunResolution resolution = bndrun.resolve();
      assertThat(resolution.exception).as("%s", bndrun.getErrors()).isNull();
      var chosen = new TreeMap<String, URI>();
      bndrun.setProperty("-runbundles", resolution.getRunBundlesAsString());
      for (Container jar : bndrun.getRunbundles()) {
        chosen.put(jar.getBundleSymbolicName(), jar.getFile().toURI());
      }
      return chosen;
    }
  }

  private List<String> ours() {
    return bundles.keySet().stream()
        .filter(name -> name.startsWith("dev.sluice."))
        .map(name -> name.substring("dev.sluice.".length()))
        .toList();
  }

  private static String scheme(String name) {
    return "sluice.scheme;filter:='(sluice.scheme=" + name + ")'";
  }

  private static ByteStream hello() {
    return ByteStreams.of(Metadata.named("greeting"), TEXT.getBytes(UTF_8));
  }
}
