package dev.sluice.ops.lcc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.bytes.SerialTransport;
import dev.sluice.api.transport.bytes.SocketTransport;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.NodeInfo;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice lcc}. */
@Component(service = Callable.class, property = "sluice.command=lcc")
@Command(name = "lcc", description = "List, back up, restore and reflash OpenLCB (LCC) nodes.")
public final class LccCommand implements Callable<Integer> {
  private static final String NODE = "The node's ID, such as 02.01.0D.00.00.01, or its name.";
  private static final String SPACE = "The space in hex (default: FD, the configuration).";
  private static final String ADDRESS = "Where to start (default: the lowest address).";
  private static final String PATH = "The setting, as \"backup\" writes it.";
  private static final String OUTPUT = "The file to write (default: standard output).";

  private final SocketTransport sockets;
  private final SerialTransport ports;
  private final Path oldContent;

  @Activate
  public LccCommand(
      @Reference SocketTransport sockets, @Reference SerialTransport ports, @Reference Home home) {
    oldContent = home.data().resolve("lcc");
    this.sockets = sockets;
    this.ports = ports;
  }

  @Override
  public Integer call() {
    throw new ConfigurationException(
        "say what to do: nodes, backup, restore, get, set, read, write, cdi, reboot or firmware");
  }

  @Command(name = "nodes", description = "List the nodes on the network.")
  void nodes(@Mixin Network network) throws IOException {
    try (LccNode us = join(network)) {
      List<NodeInfo> nodes = Async.await(us.nodes());
      List<CompletableFuture<Boolean>> upgrading =
          nodes.stream()
              .map(node -> us.isUpgrading(node.id()).exceptionally(silent -> false))
              .toList();
      List<NodeId> ids = nodes.stream().map(NodeInfo::id).toList();
      for (int i = 0; i < nodes.size(); i++) {
        System.out.println(
            line(nodes.get(i))
                + (Async.await(upgrading.get(i)) ? "  [upgrade state: needs firmware]" : "")
                + (Collections.frequency(ids, ids.get(i)) > 1 ? "  [duplicate ID]" : ""));
      }
      ids.stream()
          .filter(id -> Collections.frequency(ids, id) > 1)
          .distinct()
          .forEach(
              id ->
                  System.err.println("several boards have the ID " + id + "; unplug all but one"));
      if (nodes.isEmpty()) {
        System.err.println("no node answered");
      }
    }
  }

  @Command(name = "read", description = "Copy a node's memory to a file.")
  void read(
      @Mixin Network network,
      @Parameters(index = "0", paramLabel = "NODE", description = NODE) String node,
      @Parameters(
              index = "1",
              paramLabel = "FILE",
              arity = "0..1",
              defaultValue = "-",
              description = OUTPUT)
          Path file,
      @Option(names = "--space", paramLabel = "HEX", defaultValue = "FD", description = SPACE)
          String space,
      @Option(names = "--address", paramLabel = "N", description = ADDRESS)
          @Nullable String address,
      @Option(names = "--count", paramLabel = "N", description = "How many bytes (default: all).")
          @Nullable String count)
      throws IOException {
    Function<LccNode, NodeId> target = Arguments.node(node);
    int number = Arguments.space(space);
    long start = Arguments.address(address);
    long length = count == null ? LccNode.TO_THE_END : Arguments.number("--count", count);
    Arguments.checkOutput(file);
    byte[] data;
    try (LccNode us = join(network);
        var progress = new ProgressLine()) {
      data = Async.await(us.fetch(target.apply(us), number, start, length, progress));
    }
    save(file, data);
  }

  @Command(
      name = "write",
      description =
          "Copy a file to a node's memory, read it back, and have the node take it up. The old content is saved in the home.")
  void write(
      @Mixin Network network,
      @Parameters(index = "0", paramLabel = "NODE", description = NODE) String node,
      @Parameters(index = "1", paramLabel = "FILE", description = "The bytes to write.") Path file,
      @Option(names = "--space", paramLabel = "HEX", defaultValue = "FD", description = SPACE)
          String space,
      @Option(names = "--address", paramLabel = "N", description = ADDRESS)
          @Nullable String address)
      throws IOException {
    Function<LccNode, NodeId> target = Arguments.node(node);
    int number = Arguments.space(space);
    long start = Arguments.address(address);
    byte[] data = Arguments.content(file);
    boolean verified;
    try (LccNode us = join(network);
        var progress = new ProgressLine()) {
      verified = Async.await(us.write(target.apply(us), number, start, data, progress));
    }
    System.err.printf(
        "wrote %d bytes, %s%n",
        data.length, verified ? "verified" : "not verified: the node does not allow reading them");
  }

  @Command(name = "cdi", description = "Fetch the XML that describes a node's configuration.")
  void cdi(
      @Mixin Network network,
      @Parameters(index = "0", paramLabel = "NODE", description = NODE) String node,
      @Parameters(
              index = "1",
              paramLabel = "FILE",
              arity = "0..1",
              defaultValue = "-",
              description = OUTPUT)
          Path file)
      throws IOException {
    Function<LccNode, NodeId> target = Arguments.node(node);
    Arguments.checkOutput(file);
    String xml;
    try (LccNode us = join(network);
        var progress = new ProgressLine()) {
      xml = Async.await(us.cdi(target.apply(us), progress));
    }
    save(file, xml.getBytes(UTF_8));
  }

  @Command(
      name = "firmware",
      description =
          "Replace a node's firmware. Shows the node, asks, and checks that the node then runs.")
  void firmware(
      @Mixin Network network,
      @Parameters(index = "0", paramLabel = "NODE", description = NODE) String node,
      @Parameters(
              index = "1",
              paramLabel = "FILE",
              description = "The maker's file. It is sent unchanged, Intel HEX too.")
          Path file,
      @Option(names = "--yes", description = "Do not ask. Required without a terminal.")
          boolean yes)
      throws IOException {
    Function<LccNode, NodeId> target = Arguments.node(node);
    byte[] image = Arguments.content(file);
    NodeInfo before;
    NodeInfo after;
    try (LccNode us = join(network);
        var progress = new ProgressLine()) {
      before = Async.await(us.describe(target.apply(us)));
      System.err.println("target: " + line(before));
      if (!yes) {
        Consent.require(
            "Replace its firmware with %s (%d bytes)? [y/N] ".formatted(file, image.length));
      }
      Async.await(us.firmware(before.id(), image, progress));
      after = Async.await(us.describe(before.id()));
    }
    System.err.printf(
        "loaded %d bytes of firmware; the node now runs %s%n",
        image.length,
        after.software().isEmpty()
            ? "a version that it does not name"
            : "version "
                + after.software()
                + (after.software().equals(before.software()) ? ", as it did before" : ""));
  }

  @Command(name = "reboot", description = "Restart a node, and wait until it is back.")
  void reboot(
      @Mixin Network network, @Parameters(paramLabel = "NODE", description = NODE) String node)
      throws IOException {
    Function<LccNode, NodeId> target = Arguments.node(node);
    try (LccNode us = join(network)) {
      NodeId id = target.apply(us);
      Async.await(us.reboot(id));
      boolean upgrading = Async.await(us.isUpgrading(id));
      System.err.println(
          "node " + id + " has restarted" + (upgrading ? ", into its upgrade state" : ""));
    }
  }

  @Command(
      name = "backup",
      description = "Save all of a node's settings as PATH=VALUE lines, which JMRI reads too.")
  int backup(
      @Mixin Network network,
      @Parameters(index = "0", paramLabel = "NODE", description = NODE) String node,
      @Parameters(
              index = "1",
              paramLabel = "FILE",
              arity = "0..1",
              defaultValue = "-",
              description = OUTPUT)
          Path file)
      throws IOException {
    Function<LccNode, NodeId> target = Arguments.node(node);
    Arguments.checkOutput(file);
    try (LccNode us = join(network)) {
      var settings = new Configuration(us, target.apply(us));
      save(
          file,
          Backup.of(settings.node, settings.read(settings.cdi.settings)).text().getBytes(UTF_8));
      settings.cdi.unsupported.forEach(
          path ->
              System.err.println("left out, since it is no plain value: " + Backup.escape(path)));
      return settings.cdi.unsupported.isEmpty() ? 0 : 3;
    }
  }

  @Command(
      name = "restore",
      description =
          "Give a node the settings of a backup, ours or JMRI's. The old ones are saved in the home.")
  int restore(
      @Mixin Network network,
      @Parameters(index = "0", paramLabel = "NODE", description = NODE) String node,
      @Parameters(index = "1", paramLabel = "FILE", description = "The backup.") Path file,
      @Option(
              names = "--replacement",
              description = "Allow a backup of another node of the same model.")
          boolean replacement,
      @Option(names = "--force", description = "Allow any backup, and write the settings that fit.")
          boolean force)
      throws IOException {
    Function<LccNode, NodeId> target = Arguments.node(node);
    Backup backup =
        Backup.parse(
            TextFiles.read(new ByteArrayInputStream(Arguments.content(file)), file.toString()),
            file.toString());
    try (LccNode us = join(network)) {
      var settings = new Configuration(us, target.apply(us));
      var restoration = new Restoration(backup, settings);
      restoration.check(replacement, force).forEach(System.err::println);
      settings.apply(restoration.changes, oldContent);
      return restoration.unknown.isEmpty() ? 0 : 3;
    }
  }

  @Command(name = "get", description = "Print one setting.")
  void get(
      @Mixin Network network,
      @Parameters(index = "0", paramLabel = "NODE", description = NODE) String node,
      @Parameters(index = "1", paramLabel = "PATH", description = PATH) String path)
      throws IOException {
    Function<LccNode, NodeId> target = Arguments.node(node);
    try (LccNode us = join(network)) {
      var settings = new Configuration(us, target.apply(us));
      String value = settings.read(List.of(settings.only(path))).get(0).value();
      save(Path.of("-"), (Backup.escape(value) + "\n").getBytes(UTF_8));
    }
  }

  @Command(name = "set", description = "Change one setting, within what the node's CDI allows.")
  void set(
      @Mixin Network network,
      @Parameters(index = "0", paramLabel = "NODE", description = NODE) String node,
      @Parameters(index = "1", paramLabel = "PATH", description = PATH) String path,
      @Parameters(
              index = "2",
              paramLabel = "VALUE",
              description = "A value, or the label of a choice.")
          String value)
      throws IOException {
    Function<LccNode, NodeId> target = Arguments.node(node);
    try (LccNode us = join(network)) {
      var settings = new Configuration(us, target.apply(us));
      Setting setting = settings.only(path);
      settings.apply(
          List.of(
              Configuration.Change.of(setting, Backup.unescape(value), setting.value()::choose)),
          oldContent);
    }
  }

  private LccNode join(Network network) throws IOException {
    return network.join(sockets, ports, oldContent);
  }

  private static String line(NodeInfo node) {
    String product = String.join(" ", node.manufacturer(), node.model(), node.software()).strip();
    return "%s  %-24s  %s  %s"
        .formatted(node.id(), node.name(), product, node.description())
        .strip();
  }

  /** An earlier backup is replaced only by a whole new one. */
  private static void save(Path file, byte[] data) throws IOException {
    if (file.toString().equals("-")) {
      System.out.writeBytes(data);
      if (System.out.checkError()) {
        throw new IOException("cannot write to standard output");
      }
    } else if (Files.exists(file) && !Files.isRegularFile(file)) {
      Files.write(file, data);
    } else {
      MemorySpace.file(file).save(data);
    }
  }
}
