package dev.sluice.runtime.cli;

import dev.sluice.api.plugin.Home;
import dev.sluice.runtime.platform.Catalog;
import dev.sluice.runtime.platform.FelixHost;
import dev.sluice.runtime.platform.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.InvalidSyntaxException;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the completion for bash and zsh at build time, from the commands themselves. */
public final class CompletionScript {
  private static final Pattern OPTIONS = Pattern.compile("(?<=_opts=\")[^\"$]+");

  private CompletionScript() {}

  /** Takes a scratch folder to use as the home, and the file to write. */
  public static void main(String[] args) throws IOException, InvalidSyntaxException {
    Catalog catalog = Catalog.installed();
    var line = new CommandLine(new Main(FelixHost::new));
    Main.COMMANDS.forEach(line::addSubcommand);
    // Some contributed commands declare --help themselves, and so must not inherit it.
    CommandSpec root = line.getCommandSpec();
    root.remove(root.findOption("--help"));
    try (var platform = new Platform(new Home(Path.of(args[0])), catalog)) {
      for (Catalog.Entry command : catalog.all(Catalog.Kind.COMMAND)) {
        line.addSubcommand(command.name(), platform.command(command.name(), () -> {}));
      }
      root.addOption(OptionSpec.builder("-h", "--help").build());
      String script = AutoComplete.bash("sluice", line);
      Path file = Path.of(args[1]);
      Files.createDirectories(file.getParent());
      Files.writeString(file, OPTIONS.matcher(script).replaceAll(words -> sorted(words.group())));
    }
  }

  /** Reflection finds options in no fixed order, and the build has to be reproducible. */
  private static String sorted(String words) {
    return Stream.of(words.split(" ")).sorted().collect(Collectors.joining(" "));
  }
}
