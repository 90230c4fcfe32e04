package dev.sluice.runtime.cli;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Plugin;
import dev.sluice.runtime.platform.Catalog.Kind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** {@code sluice help}: what a command, step, scheme or service declares about itself. */
@Command(
    name = "help",
    description = "Show the options of a step, scheme, service or command, with an example.")
final class HelpCommand implements Callable<Integer> {
  @ParentCommand Main main;
  @Spec CommandSpec spec;

  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description = "Such as split:csv, s3 or pipe. Without one, all of them are listed.")
  @Nullable String topic;

  @Override
  public Integer call() throws IOException {
    CommandLine root = requireNonNull(spec.parent()).commandLine();
    if (topic == null) {
      root.usage(System.out);
      Kind.PLUGINS.forEach(kind -> System.out.print(HelpPages.list(kind, main.catalog())));
      return Exit.DONE;
    }
    String name = topic.toLowerCase(Locale.ROOT).replaceFirst(":/*$", "");
    CommandLine command = root.getSubcommands().get(name);
    if (command != null) {
      return root.execute(name, "--help");
    }
    var known = new HashSet<>(root.getSubcommands().keySet());
    var pages = new ArrayList<String>();
    for (Kind kind : Kind.PLUGINS) {
      main.catalog().all(kind).forEach(entry -> known.add(entry.name()));
      for (Plugin plugin : main.platform().plugins(kind, other -> belongs(other, name))) {
        pages.add(HelpPages.page(kind, plugin));
      }
    }
    if (pages.isEmpty()) {
      throw new ConfigurationException(
          "there is no command, step, scheme or service \""
              + topic
              + "\""
              + ConfigurationException.suggest(name, known));
    }
    System.out.print(String.join("\n", pages));
    return Exit.DONE;
  }

  /** The topic {@code split} stands for every split. */
  private static boolean belongs(String plugin, String topic) {
    return plugin.equals(topic) || plugin.startsWith(topic + ":");
  }
}
