package dev.sluice.ops.channel.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Transport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** What each subcommand has: a user's seed, and a place where messages are kept. */
abstract class UserCommand implements Callable<Integer> {
  @ParentCommand ChannelCommand parent;

  @Option(
      names = "--node",
      paramLabel = "URL",
      defaultValue = "http://127.0.0.1:14265",
      description =
          "A node's URL, a store's URI or a folder. Default: ${DEFAULT-VALUE}. A node's token is taken from IOTA_TOKEN.")
  String node;

  @Option(
      names = "--seed-file",
      paramLabel = "FILE",
      description = "The file with your seed. To read or verify, --psk-file alone will do.")
  @Nullable Path seedFile;

  @Option(names = "--ca", paramLabel = "FILE", description = "Certificates to trust for the node.")
  @Nullable Path ca;

  int exitCode;

  abstract void run(Iota iota, Transport transport) throws IOException;

  @Override
  public final Integer call() throws IOException {
    try (Transport transport =
        parent.nodes.open(node, ca == null ? Map.of() : Map.of("ca", ca.toString()))) {
      run(parent.nodes.iota(), transport);
    }
    return exitCode;
  }

  Path seedFile() {
    if (seedFile == null) {
      throw new ConfigurationException("give --seed-file FILE");
    }
    return seedFile;
  }

  /** Reads a seed, or makes one if the file is missing. */
  static Seed readOrGenerate(Path file) throws IOException {
    if (Files.notExists(file)) {
      Seed.generate().write(file);
      System.err.println(
          "sluice: wrote a new seed to " + file + "; keep it secret, and keep a copy");
    }
    return Seed.read(file);
  }

  /** Reads an argument, and makes a refusal one of usage. */
  static <T> T parse(String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException("cannot use \"" + text + "\": " + e.getMessage());
    }
  }

  /** Reads a flag's value as a gateway file would. */
  static <E extends Enum<E>> E choice(String flag, String written, Class<E> type) {
    return dev.sluice.api.plugin.Option.choice(flag, "", type).read(written);
  }
}
