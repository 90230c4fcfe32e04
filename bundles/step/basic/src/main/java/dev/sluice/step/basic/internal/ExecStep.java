package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** {@code exec}. */
@Component(service = Step.class)
public final class ExecStep extends DescribedPlugin implements Step {
  private static final Option<String> COMMAND =
      Option.text("command", "a shell command that reads stdin and writes stdout");

  static final Option<Integer> OK =
      Option.integer("ok", "an exit code that counts as success besides 0", 0, 255).orElse("0");

  private final Watchdog watchdog = new Watchdog("");

  public ExecStep() {
    super(
        "exec",
        "Pipes the stream through a shell command",
        "sluice pipe big.txt split:lines,size=10MiB 'exec:tr a-z A-Z' join out.txt",
        COMMAND,
        OK);
  }

  @Deactivate
  void close() {
    watchdog.close();
  }

  @Override
  public Optional<Option<?>> argument() {
    return Optional.of(COMMAND);
  }

  /** The braces of find, xargs, jq and the like are their own. */
  @Override
  public List<String> warnings(Options options) {
    String command = options.get(COMMAND);
    String unquoted = command.replaceAll("'[^']{3,}'", "");
    boolean names =
        command.contains("{in}")
            || (unquoted.contains("{}") && !command.matches("(?s).*\\b(find|xargs|parallel)\\b.*"));
    return names
        ? List.of(
            "the stream is the command's stdin, and no name is put in for {} or {in}; to give it a file, write files:COMMAND {in}")
        : List.of();
  }

  @Override
  public Transform configure(Options options) {
    var command = ShellProcess.Command.of(name(), COMMAND, options, watchdog);
    int ok = options.get(OK);
    return input -> new CommandRun(name(), command, ok, Map.of(), input).start();
  }
}
