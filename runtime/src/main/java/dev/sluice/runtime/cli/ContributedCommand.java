package dev.sluice.runtime.cli;

import dev.sluice.runtime.platform.Catalog;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.osgi.framework.InvalidSyntaxException;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Stands in for a command that lives in a bundle, so that help can list it without Felix. */
final class ContributedCommand implements Callable<Integer> {
  private final String name;
  private final Main main;

  @Spec CommandSpec spec;
  @Parameters List<String> arguments = new ArrayList<>();

  private ContributedCommand(String name, Main main) {
    this.name = name;
    this.main = main;
  }

  static void add(Catalog.Entry entry, CommandLine parent, Main main) {
    var line = new CommandLine(new ContributedCommand(entry.name(), main));
    line.setUnmatchedOptionsArePositionalParams(true);
    line.getCommandSpec().usageMessage().description(entry.summary());
    parent.addSubcommand(entry.name(), line);
    // The real command answers --help.
    line.getCommandSpec().remove(line.getCommandSpec().findOption("--help"));
  }

  @Override
  public Integer call() throws IOException, InvalidSyntaxException {
    Object command = main.platform().command(name, Logging::includeRoutineEvents);
    var line = new CommandLine(command).setCommandName("sluice " + name);
    if (line.getCommandSpec().findOption("--help") == null) {
      line.getCommandSpec()
          .addOption(
              OptionSpec.builder("-h", "--help")
                  .usageHelp(true)
                  .description("Show this help.")
                  .build());
    }
    return Exit.handling(line).execute(asWritten());
  }

  /** Puts back the {@code --} that parsing has taken out. */
  private String[] asWritten() {
    List<String> original = spec.commandLine().getParseResult().originalArgs();
    var all = new ArrayList<>(arguments);
    int dashes = original.indexOf("--");
    if (dashes >= 0) {
      all.add(Math.max(0, all.size() - (original.size() - dashes - 1)), "--");
    }
    return all.toArray(String[]::new);
  }
}
