package dev.sluice.runtime.cli;

import dev.sluice.api.plugin.Service;
import dev.sluice.api.route.Engine;
import dev.sluice.runtime.platform.Catalog.Kind;
import dev.sluice.runtime.platform.Platform;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code sluice worker}: the PipeStream service, running steps for its callers. */
@Command(
    name = "worker",
    description = "Run steps for other Sluice processes.",
    sortOptions = false)
final class WorkerCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "The UDP address to listen on. Default: ${DEFAULT-VALUE}.")
  String listen = "127.0.0.1:7443";

  @Option(
      names = "--step",
      paramLabel = "NAME=COMMAND",
      description = "Offer a shell command to callers as the step NAME.")
  List<String> steps = new ArrayList<>();

  @Option(
      names = "--workers",
      split = ",",
      paramLabel = "HOST:PORT",
      description = "Scatter the work further, over these workers.")
  List<String> workers = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    Logging.includeRoutineEvents();
    Platform platform = main.platform();
    Engine engine = platform.service(Engine.class);
    platform.require(Kind.STEP, name -> true);
    platform.require(Kind.SERVICE, "pipestream"::equals);
    var options = Map.of("listen", listen, "worker", "true", "steps", steps, "workers", workers);
    try (Service worker = engine.service("pipestream", options, Path.of(""))) {
      Exit.say("worker ready on " + worker.address());
      Shutdown.interrupts(new CompletableFuture<Void>());
      Exit.say("finishing the work under way");
    }
    return Exit.DONE;
  }
}
