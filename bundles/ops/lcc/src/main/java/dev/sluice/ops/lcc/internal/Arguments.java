package dev.sluice.ops.lcc.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.stream.Async;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.NodeInfo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads arguments by the rules of a gateway file, with the same messages. */
final class Arguments {
  private Arguments() {}

  static <T> T parse(String name, String text, Function<String, T> parser) {
    return Option.of(name, "", parser).read(text);
  }

  static Duration duration(String name, String text) {
    return Option.duration(name, "").read(text);
  }

  static <E extends Enum<E>> E choice(String name, String text, Class<E> type) {
    return Option.choice(name, "", type).read(text);
  }

  /** Reads an ID at once, and leaves a name to be looked up on the network. */
  static Function<LccNode, NodeId> node(String text) {
    try {
      NodeId id = NodeId.parse(text);
      return us -> id;
    } catch (IllegalArgumentException e) {
      if (text.isBlank()
          || text.strip().matches("(?i)(0x)?\\p{XDigit}{1,2}([.:-]\\p{XDigit}*){3,}")) {
        throw new ConfigurationException("NODE: " + e.getMessage());
      }
      return us -> named(us, text.strip());
    }
  }

  static long address(@Nullable String text) {
    return text == null ? LccNode.FROM_THE_START : number("--address", text);
  }

  private static NodeId named(LccNode us, String name) {
    List<NodeId> namesakes =
        Async.await(us.nodes()).stream()
            .filter(node -> node.name().strip().equalsIgnoreCase(name))
            .map(NodeInfo::id)
            .toList();
    if (namesakes.size() != 1) {
      throw new ConfigurationException(
          namesakes.isEmpty()
              ? "no node is named \""
                  + name
                  + "\", and an ID is six bytes in hex; see \"sluice lcc nodes\""
              : "several nodes are named \"" + name + "\"; give one of the IDs " + namesakes);
    }
    return namesakes.get(0);
  }

  static int space(String text) {
    if (!text.matches("(?i)(0x)?\\p{XDigit}{1,2}")) {
      throw new ConfigurationException(
          "a space is one byte in hex, such as FD, and not \"" + text + "\"");
    }
    return Integer.parseInt(text.replaceFirst("(?i)0x", ""), 16);
  }

  static long number(String name, String text) {
    if (!text.matches("(?i)\\d{1,10}|0x\\p{XDigit}{1,8}")) {
      throw new ConfigurationException(
          name + " is a number such as 128 or 0x80, and not \"" + text + "\"");
    }
    return text.matches("\\d+") ? Long.parseLong(text) : Long.decode(text);
  }

  /** Fails before a transfer whose result could not be kept. */
  static void checkOutput(Path file) {
    if (Files.isDirectory(file) || !Files.isDirectory(file.resolveSibling("."))) {
      throw new ConfigurationException(file + " is not a file in a folder that exists");
    }
  }

  static byte[] content(Path file) throws IOException {
    if (!Files.isRegularFile(file)
        || Files.size(file) == 0
        || Files.size(file) > MemorySpace.LIMIT) {
      throw new ConfigurationException(file + " is not a file of 1 byte to 16 MiB");
    }
    return Files.readAllBytes(file);
  }
}
