package dev.sluice.ops.shell.internal;

import dev.sluice.api.plugin.Home;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code sluice status}. */
@Component(service = Callable.class, property = "sluice.command=status")
@Command(
    name = "status",
    description = "Show the routes, streams and plug-ins of the running gateway.")
public final class StatusCommand implements Callable<Integer> {
  private final Home home;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Option(
      names = "--pid",
      paramLabel = "PID",
      description = "Which gateway, if several run in this home.")
  @Nullable Long pid;

  @Activate
  public StatusCommand(@Reference Home home) {
    this.home = home;
  }

  @Override
  public Integer call() throws IOException {
    try (var gateway = new ShellClient(home, pid)) {
      return gateway.run(json ? "sluice:json" : "sluice:status");
    }
  }
}
