package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/** {@code exec}. */
@Component(service = Step.class)
public final class ExecStep extends BasicStep {
  private static final Option<String> COMMAND =
      Option.text("command", "a shell command that reads stdin and writes stdout");

  public ExecStep() {
    super("exec", "Pipes the stream through a shell command", COMMAND);
  }

  @Override
  public Optional<Option<?>> argument() {
    return Optional.of(COMMAND);
  }

  @Override
  public boolean isRemoteSafe() {
    return false;
  }

  @Override
  public Transform configure(Options options) {
    String command = options.get(COMMAND);
    if (command.isBlank()) {
      throw new ConfigurationException("the command is empty; write exec:COMMAND", COMMAND.key());
    }
    return input -> new Execution(command, options.base(), input).start();
  }
}
