package dev.sluice.itests.bridges;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.crypto.bouncycastle.LightweightCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.crypto.jdk.KeccakCrypto;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Seed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a gateway file whose routes reach each other over the protocols, and runs it. */
final class Switchboard implements AutoCloseable {
  static final List<String> PROTOCOLS =
      List.of("pipestream", "pimp", "hyprstream", "iota", "openlcb");

  private static final String NODE = "02.01.0D.00.00.01";
  private static final String SEED = "a seed that is only for these tests, and long enough";

  final Sluice sluice;
  final String pimp = Ports.freeTcp();
  private final Path folder;
  private final String pipestream = Ports.freeUdp();
  private final String hub = Ports.freeTcp();
  private final StringBuilder routes = new StringBuilder();
  private final Iota iota =
      new Iota(Crypto.of(new JdkCrypto(), new KeccakCrypto(), new LightweightCrypto()));
  private int links;

  /** What one route writes to {@code sink}, another reads from {@code source}. */
  record Link(String sink, String source) {}

  Switchboard(Path folder) throws IOException {
    this.folder = folder;
    this.sluice = new Sluice(folder).env("PIMP_TOKEN", UUID.randomUUID().toString());
    Files.writeString(folder.resolve("seed"), SEED);
  }

  /** A PIMP link carries one stream, and the others any number. */
  Link link(String protocol) {
    String name = "link" + ++links;
    return switch (protocol) {
      case "file" -> new Link(name + "/", watched(name));
      case "pipestream" ->
          new Link("pipestream://" + pipestream + "/" + name, "pipestream:" + name);
      case "hyprstream" -> both("hyprstream:" + name);
      case "pimp" ->
          both(
              "pimp://"
                  + pimp
                  + "/"
                  + UUID.randomUUID()
                  + "?consumer.stallTimeoutMs=150000&consumer.waitMs=5000");
      case "openlcb" ->
          new Link(
              "openlcb://" + hub + "/" + NODE + "?window=60000&content=" + name, "openlcb:" + name);
      default -> both("iota:" + channel(name) + "?seed-file=seed&node=" + name);
    };
  }

  private Address channel(String node) {
    Author author =
        iota.create(
            iota.folder(folder.resolve(node)), new Seed(SEED), Branching.SINGLE_BRANCH, links);
    author.admit();
    return author.announcement();
  }

  static String watched(String name) {
    return "file:" + name + "/?settle=100ms";
  }

  void route(String name, String from, String to, String... steps) {
    route(name, from, to, List.of(), steps);
  }

  /** Adds a route from {@code in/NAME} to {@code out/NAME}. */
  void routeOnWorkers(String name, List<String> workers, String... steps) {
    route(name, watched("in/" + name), "out/" + name + "/", workers, steps);
  }

  private void route(String name, String from, String to, List<String> workers, String... steps) {
    String quoted =
        Stream.of(steps).map(step -> '"' + step + '"').collect(Collectors.joining(", "));
    routes.append(
        "  %s: {from: \"%s\", steps: [%s], to: \"%s\", workers: %s}\n"
            .formatted(name, from, quoted, to, workers));
  }

  /** Adds the routes from {@code in/NAME} over a link to {@code out/NAME}. */
  void loop(String protocol, List<String> before, List<String> after) {
    Link link = link(protocol);
    route(
        "feed-" + protocol, watched("in/" + protocol), link.sink(), before.toArray(String[]::new));
    route(
        "collect-" + protocol,
        link.source(),
        "out/" + protocol + "/",
        after.toArray(String[]::new));
  }

  Run start() throws IOException {
    Files.writeString(
        folder.resolve("gateway.yaml"),
        """
        services:
          pipestream: {listen: "%s"}
          pimp: {listen: "%s", token: "${PIMP_TOKEN}", job.maxBytes: 200MiB, job.ttlMs: 900000}
          hyprstream: {publishers: "tcp://127.0.0.1:0", subscribers: "tcp://127.0.0.1:0", quota: 16MiB}
          iota: {listen: "127.0.0.1:0"}
          openlcb: {listen: "%s", node-id: "%s", window: 60000}
        routes:
        """
                .formatted(pipestream, pimp, hub, NODE)
            + routes);
    return sluice.start("run", "gateway.yaml").awaitMessage("gateway ready");
  }

  /** Puts a file into a watched folder. */
  void drop(String in, String name, byte[] bytes) throws IOException {
    Files.move(
        Files.write(folder.resolve("dropping"), bytes),
        Files.createDirectories(folder.resolve(in)).resolve(name));
  }

  /** The files that have been committed to a folder. */
  List<Path> arrived(String out) throws IOException {
    try (Stream<Path> files = Files.list(Files.createDirectories(folder.resolve(out)))) {
      return files.filter(file -> !file.getFileName().toString().startsWith(".")).toList();
    }
  }

  private static Link both(String endpoint) {
    return new Link(endpoint, endpoint);
  }

  @Override
  public void close() {
    sluice.close();
  }
}
