package dev.sluice.ops.lcc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.transport.bytes.SerialTransport;
import dev.sluice.api.transport.bytes.SocketTransport;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.NodeInfo;
import java.io.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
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
  private static final String NODE = "The node's ID, such as 02.01.0D.00.00.01.";
  private static final String SPACE = "The space in hex (default: FD, the configuration).";
  private static final String ADDRESS = "Where to start (default: 0).";
  private static final String OUTPUT = "The file to write (default: standard output).";

  private final SocketTransport sockets;
  private final SerialTransport ports;

  @Activate
  public LccCommand(@Reference SocketTransport sockets, @Reference SerialTransport ports) {
    this.sockets = sockets;
    this.ports = ports;
  }

  @Override
  public Integer call() {
    throw new ConfigurationException("say what to do: nodes, read, write, cdi or firmware");
  }

  @Command(name = "nodes", description = "List the nodes on the network.")
  void nodes(@Mixin Network network) throws IOException {
    try (LccNode us = network.join(sockets, ports)) {
      List<NodeInfo> nodes = Async.await(us.nodes());
      nodes.forEach(node -> System.out.println(line(node)));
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
      @Option(names = "--address", paramLabel = "N", defaultValue = "0", description = ADDRESS)
          String address,
      @Option(names = "--count", paramLabel = "N", description = "How many bytes (default: all).")
          @Nullable String count)
      throws IOException {
    NodeId target = Arguments.node(node);
    int number = Arguments.space(space);
    long start = Arguments.number("--address", address);
    long length = count == null ? LccNode.TO_THE_END : Arguments.number("--count", count);
    Arguments.checkOutput(file);
    byte[] data;
    try (LccNode us = network.join(sockets, ports);
        var progress = new ProgressLine()) {
      data =
          Async.await(
              ByteStreams.readAll(
                  us.read(target, number, start, length, progress), MemorySpace.LIMIT));
    }
    save(file, data);
  }

  @Command(name = "write", description = "Copy a file to a node's memory, and read it back.")
  void write(
      @Mixin Network network,
      @Parameters(index = "0", paramLabel = "NODE", description = NODE) String node,
      @Parameters(index = "1", paramLabel = "FILE", description = "The bytes to write.") Path file,
      @Option(names = "--space", paramLabel = "HEX", defaultValue = "FD", description = SPACE)
          String space,
      @Option(names = "--address", paramLabel = "N", defaultValue = "0", description = ADDRESS)
          String address)
      throws IOException {
    NodeId target = Arguments.node(node);
    int number = Arguments.space(space);
    long start = Arguments.number("--address", address);
    byte[] data = Arguments.content(file);
    boolean verified;
    try (LccNode us = network.join(sockets, ports);
        var progress = new ProgressLine()) {
      verified = Async.await(us.write(target, number, start, data, progress));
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
    NodeId target = Arguments.node(node);
    Arguments.checkOutput(file);
    String xml;
    try (LccNode us = network.join(sockets, ports);
        var progress = new ProgressLine()) {
      xml = Async.await(us.cdi(target, progress));
    }
    save(file, xml.getBytes(UTF_8));
  }

  @Command(
      name = "firmware",
      description = "Replace a node's firmware. Shows the node and asks first.")
  void firmware(
      @Mixin Network network,
      @Parameters(index = "0", paramLabel = "NODE", description = NODE) String node,
      @Parameters(index = "1", paramLabel = "FILE", description = "The binary image.") Path file,
      @Option(names = "--yes", description = "Do not ask. Required without a terminal.")
          boolean yes)
      throws IOException {
    NodeId target = Arguments.node(node);
    byte[] image = Arguments.content(file);
    try (LccNode us = network.join(sockets, ports);
        var progress = new ProgressLine()) {
      System.err.println("target: " + line(Async.await(us.describe(target))));
      if (!yes) {
        confirm("Replace its firmware with %s (%d bytes)? [y/N] ".formatted(file, image.length));
      }
      Async.await(us.firmware(target, image, progress));
    }
    System.err.printf("loaded %d bytes of firmware%n", image.length);
  }

  /** From Java 22 on there may be a console without a terminal, which a new method reveals. */
  private static boolean hasTerminal() {
    return Optional.ofNullable(System.console()).filter(LccCommand::isTerminal).isPresent();
  }

  private static boolean isTerminal(Console console) {
    try {
      return (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }

  private static void confirm(String question) {
    if (!hasTerminal()) {
      throw new ConfigurationException(
          "there is no terminal to ask; add --yes to replace this node's firmware");
    }
    Console console = Objects.requireNonNull(System.console());
    // On another thread, so that Ctrl-C ends the wait.
    String answer =
        Async.await(Async.blocking(() -> String.valueOf(console.readLine("%s", question))));
    if (!answer.strip().matches("(?i)y|yes")) {
      throw new CancelledException("the firmware was left as it is");
    }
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
