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
import org.osgi.service.component.annotations.ReferencePolicyOption;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice lcc}. */
@Component(service = Callable.class, property = "sluice.command=lcc")
@Command(name = "lcc", description = "List, back up, restore and reflash OpenLCB (LCC) nodes.")
public final class LccCommand implements Callable<Integer> {

  private static final String PATH = "The setting, as \"backup\" writes it.";

  private static class Target extends Network {
    @Parameters(
        index = "0",
        paramLabel = "NODE",
        description = "The node's ID, such as 02.01.0D.00.00.01, or its name.")
    String node;
  }

  private static final class Download extends Target {
    @Parameters(
        index = "1",
        paramLabel = "FILE",
        arity = "0..1",
        defaultValue = "-",
        description = "The file to write (default: standard output).")
    Path file;
  }

  private static final class Place {
    @Option(
        names = "--space",
        paramLabel = "HEX",
        defaultValue = "FD",
        description = "The space in hex (default: FD, the configuration).")
    String space;

    @Option(
        names = "--address",
        paramLabel = "N",
        description = "Where to start (default: the lowest address).")
    @Nullable String address;
  }

  /** Our node on the network, and the node that a command is about. */
  private record Visit(LccNode us, NodeId node, ProgressLine progress) implements AutoCloseable {
    @Override
    public void close() {
      progress.close();
      us.close();
    }
  }

  private final SocketTransport sockets;
  private final SerialTransport ports;
  private final Path oldContent;

  @Activate
  public LccCommand(
      @Reference(policyOption = ReferencePolicyOption.GREEDY) SocketTransport sockets,
      @Reference(policyOption = ReferencePolicyOption.GREEDY) SerialTransport ports,
      @Reference Home home) {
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
      @Mixin Download target,
      @Mixin Place place,
      @Option(names = "--count", paramLabel = "N", description = "How many bytes (default: all).")
          @Nullable String count)
      throws IOException {
    int number = Arguments.space(place.space);
    long start = Arguments.address(place.address);
    long length = count == null ? LccNode.TO_THE_END : Arguments.number("--count", count);
    Arguments.checkOutput(target.file);
    byte[] data;
    try (Visit at = visit(target)) {
      data = Async.await(at.us.fetch(at.node, number, start, length, at.progress));
    }
    save(target.file, data);
  }

  @Command(
      name = "write",
      description =
          "Copy a file to a node's memory, read it back, and have the node take it up. The old content is saved in the home.")
  void write(
      @Mixin Target target,
      @Parameters(index = "1", paramLabel = "FILE", description = "The bytes to write.") Path file,
      @Mixin Place place)
      throws IOException {
    int number = Arguments.space(place.space);
    long start = Arguments.address(place.address);
    byte[] data = Arguments.content(file);
    boolean verified;
    try (Visit at = visit(target)) {
      verified = Async.await(at.us.write(at.node, number, start, data, at.progress));
    }
    System.err.printf(
        "wrote %d bytes, %s%n",
        data.length, verified ? "verified" : "not verified: the node does not allow reading them");
  }

  @Command(name = "cdi", description = "Fetch the XML that describes a node's configuration.")
  void cdi(@Mixin Download target) throws IOException {
    Arguments.checkOutput(target.file);
    String xml;
    try (Visit at = visit(target)) {
      xml = Async.await(at.us.cdi(at.node, at.progress));
    }
    save(target.file, xml.getBytes(UTF_8));
  }

  @Command(
      name = "firmware",
      description =
          "Replace a node's firmware. Shows the node, asks, and checks that the node then runs.")
  void firmware(
      @Mixin Target target,
      @Parameters(
              index = "1",
              paramLabel = "FILE",
              description = "The maker's file. It is sent unchanged, Intel HEX too.")
          Path file,
      @Option(names = "--yes", description = "Do not ask. Required without a terminal.")
          boolean yes)
      throws IOException {
    byte[] image = Arguments.content(file);
    NodeInfo before;
    NodeInfo after;
    try (Visit at = visit(target)) {
      before = Async.await(at.us.describe(at.node));
      System.err.println("target: " + line(before));
      if (!yes) {
        Consent.require(
            "Replace its firmware with %s (%d bytes)? [y/N] ".formatted(file, image.length));
      }
      Async.await(at.us.firmware(before.id(), image, at.progress));
      after = Async.await(at.us.describe(before.id()));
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
  void reboot(@Mixin Target target) throws IOException {
    try (Visit at = visit(target)) {
      NodeId id = at.node;
      Async.await(at.us.reboot(id));
      boolean upgrading = Async.await(at.us.isUpgrading(id));
      System.err.println(
          "node " + id + " has restarted" + (upgrading ? ", into its upgrade state" : ""));
    }
  }

  @Command(
      name = "backup",
      description = "Save all of a node's settings as PATH=VALUE lines, which JMRI reads too.")
  int backup(@Mixin Download target) throws IOException {
    Arguments.checkOutput(target.file);
    try (Visit at = visit(target)) {
      var settings = new Configuration(at.us, at.node);
      save(
          target.file,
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
      @Mixin Target target,
      @Parameters(index = "1", paramLabel = "FILE", description = "The backup.") Path file,
      @Option(
              names = "--replacement",
              description = "Allow a backup of another node of the same model.")
          boolean replacement,
      @Option(names = "--force", description = "Allow any backup, and write the settings that fit.")
          boolean force)
      throws IOException {
    Backup backup =
        Backup.parse(
            TextFiles.read(new ByteArrayInputStream(Arguments.content(file)), file.toString()),
            file.toString());
    try (Visit at = visit(target)) {
      var settings = new Configuration(at.us, at.node);
      var restoration = new Restoration(backup, settings);
      restoration.check(replacement, force).forEach(System.err::println);
      settings.apply(restoration.changes, oldContent);
      return restoration.unknown.isEmpty() ? 0 : 3;
    }
  }

  @Command(name = "get", description = "Print one setting.")
  void get(
      @Mixin Target target,
      @Parameters(index = "1", paramLabel = "PATH", description = PATH) String path)
      throws IOException {
    try (Visit at = visit(target)) {
      var settings = new Configuration(at.us, at.node);
      String value = settings.read(List.of(settings.only(path))).get(0).value();
      save(Path.of("-"), (Backup.escape(value) + "\n").getBytes(UTF_8));
    }
  }

  @Command(name = "set", description = "Change one setting, within what the node's CDI allows.")
  void set(
      @Mixin Target target,
      @Parameters(index = "1", paramLabel = "PATH", description = PATH) String path,
      @Parameters(
              index = "2",
              paramLabel = "VALUE",
              description = "A value, or the label of a choice.")
          String value)
      throws IOException {
    try (Visit at = visit(target)) {
      var settings = new Configuration(at.us, at.node);
      Setting setting = settings.only(path);
      settings.apply(
          List.of(
              Configuration.Change.of(setting, Backup.unescape(value), setting.value()::choose)),
          oldContent);
    }
  }

  private Visit visit(Target target) throws IOException {
    Function<LccNode, NodeId> node = Arguments.node(target.node);
    LccNode us = join(target);
    try {
      return new Visit(us, node.apply(us), new ProgressLine());
    } catch (RuntimeException e) {
      us.close();
      throw e;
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
