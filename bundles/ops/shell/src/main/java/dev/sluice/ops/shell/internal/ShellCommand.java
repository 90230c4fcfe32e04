package dev.sluice.ops.shell.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.Home;
import dev.sluice.api.stream.Async;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice shell}. */
@Component(service = Callable.class, property = "sluice.command=shell")
@Command(
    name = "shell",
    description = "Run Gogo commands in the running gateway.",
    footer = "%nCommands: routes, services, streams, plugins, failures, cancel STREAM, lb, help")
public final class ShellCommand implements Callable<Integer> {
  private final Home home;

  @Parameters(paramLabel = "COMMAND", description = "Default: a command for each line of stdin.")
  List<String> words = new ArrayList<>();

  @Option(
      names = "--pid",
      paramLabel = "PID",
      description = "Which gateway, if several run in this home.")
  @Nullable Long pid;

  @Activate
  public ShellCommand(@Reference Home home) {
    this.home = home;
  }

  @Override
  public Integer call() throws IOException {
    try (var gateway = new ShellClient(home, pid)) {
      return words.isEmpty() ? converse(gateway) : gateway.run(String.join(" ", words));
    }
  }

  private static int converse(ShellClient gateway) throws IOException {
    var in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    int code = 0;
    while (true) {
      if (Boolean.getBoolean("sluice.terminal")) {
        System.err.print("g! ");
      }
      // On another thread, since Ctrl-C cannot interrupt a read of stdin.
      String line = Async.await(Async.blocking(in::readLine));
      if (line == null || line.strip().matches("exit|quit")) {
        return code;
      }
      code = Math.max(code, gateway.run(line));
    }
  }
}
