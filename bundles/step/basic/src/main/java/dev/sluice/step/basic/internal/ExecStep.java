package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** {@code exec}. */
@Component(service = Step.class)
public final class ExecStep extends DescribedPlugin implements Step {
  private static final Option<String> COMMAND =
      Option.text("command", "a shell command that reads stdin and writes stdout");

  private static final Option<Integer> OK =
      Option.integer("ok", "an exit code that counts as success besides 0", 0, 255).orElse("0");

  private final Watchdog watchdog = new Watchdog();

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

  @Override
  public Transform configure(Options options) {
    String command = options.get(COMMAND);
    if (command.isBlank()) {
      throw new ConfigurationException("the command is empty; write exec:COMMAND", COMMAND.key());
    }
    var run = new CommandRun.Command(command, options.base(), options.get(OK), watchdog);
    return input -> new CommandRun(run, input).start();
  }
}
