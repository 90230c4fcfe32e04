package dev.sluice.itests.bridges;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.route.Engine;
import dev.sluice.crypto.bouncycastle.LightweightCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.crypto.jdk.KeccakCrypto;
import dev.sluice.itests.support.Ports;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.runtime.platform.Catalog;
import dev.sluice.runtime.platform.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** The installed bundles of the five protocols in this process, with their services on loopback. */
final class EmbeddedGateway implements AutoCloseable {
  private static final String NODE = "02.01.0D.00.00.01";
  private static final String SEED = "a seed that is only for these tests, and long enough";

  final String hub = Ports.freeTcp();
  final String pimp = Ports.freeTcp();
  private final String quic = Ports.freeUdp();
  private final Path folder;
  private final Platform platform;
  private final Engine engine;
  private final List<Service> services = new ArrayList<>();

  EmbeddedGateway(Path folder) throws IOException {
    this.folder = folder;
    platform = new Platform(new Home(folder.resolve("home")), Catalog.installed());
    platform.require(Catalog.Kind.SCHEME, Switchboard.PROTOCOLS::contains);
    engine = platform.service(Engine.class);
    String any = "tcp://127.0.0.1:0";
    serve("pipestream", Map.of("listen", quic));
    serve("pimp", Map.of("listen", pimp, "token", UUID.randomUUID().toString()));
    serve("hyprstream", Map.of("publishers", any, "subscribers", any));
    serve("openlcb", Map.of("listen", hub, "node-id", NODE, "window", "60000"));
    Files.writeString(folder.resolve("seed"), SEED);
  }

  Sink sink(String endpoint) throws IOException {
    return engine.sink(Endpoint.parse(endpoint, folder), Sink.Mode.MANY);
  }

  Source source(String endpoint, Source.Mode mode) throws IOException {
    return engine.source(Endpoint.parse(endpoint, folder), mode);
  }

  String overQuic(String name) {
    return "pipestream://" + quic + "/" + name;
  }

  String overTheHub(String content) {
    return "openlcb://" + hub + "/" + NODE + "?window=60000&content=" + content;
  }

  /** An open channel in the folder of this name, which is announced on first use. */
  String channel(String name) {
    return "iota:" + author(name).announcement() + "?unprotected&seed-file=seed&node=" + name;
  }

  Author author(String name) {
    var iota = new Iota(Crypto.of(new JdkCrypto(), new KeccakCrypto(), new LightweightCrypto()));
    Transport node = iota.folder(folder.resolve(name));
    return iota.create(node, new Seed(SEED), Branching.SINGLE_BRANCH, name.hashCode() >>> 1);
  }

  @Override
  public void close() {
    services.forEach(Service::close);
    platform.close();
  }

  private void serve(String name, Map<String, String> keys) throws IOException {
    services.add(engine.service(name, keys, folder));
  }
}
