package dev.sluice.ops.config.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.plugin.ConfigurationException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.osgi.service.component.annotations.Component;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code sluice init}. */
@Component(service = Callable.class, property = "sluice.command=init")
@Command(name = "init", description = "Write a gateway file to start from.")
public final class InitCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FILE", arity = "0..1", description = "Default: ${DEFAULT-VALUE}.")
  Path file = Path.of("sluice.yaml");

  @Override
  public Integer call() throws IOException {
    try (InputStream starter = requireNonNull(getClass().getResourceAsStream("starter.yaml"))) {
      Files.copy(starter, file);
    } catch (FileAlreadyExistsException e) {
      throw new ConfigurationException(file + " exists already; name another file");
    }
    System.err.println("sluice: wrote " + file + "; start it with \"sluice run " + file + "\"");
    return 0;
  }
}
