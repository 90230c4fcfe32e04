package dev.sluice.ops.config.internal;

import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.Problem;
import dev.sluice.api.plugin.ConfigurationException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code sluice check}. */
@Component(
    service = Callable.class,
    property = {"sluice.command=check", "sluice.bundles=all"})
@Command(name = "check", description = "Validate a gateway file, and start nothing.")
public final class CheckCommand implements Callable<Integer> {
  private final Gateway gateway;

  @Parameters(paramLabel = "FILE", description = "The gateway file.")
  Path file;

  @Activate
  public CheckCommand(@Reference Gateway gateway) {
    this.gateway = gateway;
  }

  @Override
  public Integer call() {
    GatewayFile read = GatewayFile.read(file, System.getenv());
    List<Problem> problems = gateway.check(read.declarations());
    if (!problems.isEmpty()) {
      throw new ConfigurationException(read.describe(problems));
    }
    System.err.println("sluice: " + file + " is valid, with " + read.summary());
    return 0;
  }
}
