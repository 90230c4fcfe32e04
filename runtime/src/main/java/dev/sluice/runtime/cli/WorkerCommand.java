package dev.sluice.runtime.cli;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.Problem;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.runtime.platform.Catalog.Kind;
import dev.sluice.runtime.platform.Platform;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
  private static final String SERVICE = "pipestream";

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

  @Option(
      names = "--reach",
      paramLabel = "FOLDER|S3-URI",
      description = "Read the parts of what lies here directly, and not through the caller.")
  List<String> reach = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    Logging.includeRoutineEvents();
    Platform platform = main.platform();
    Gateway gateway = platform.service(Gateway.class);
    platform.require(Kind.STEP, name -> true);
    platform.require(Kind.SERVICE, SERVICE::equals);
    for (String place : reach) {
      platform.require(Kind.SCHEME, Endpoint.parse(place, Path.of("")).scheme()::equals);
    }
    platform.watchDeployFolder();
    Map<String, Object> options =
        Map.of(
            "listen", listen, "worker", "true", "steps", steps, "workers", workers, "reach", reach);
    var worker = List.of(new Declaration(Declaration.Kind.SERVICE, SERVICE, options, Path.of("")));
    List<Problem> mistakes = gateway.check(worker);
    if (!mistakes.isEmpty()) {
      throw new ConfigurationException(mistakes.get(0).message());
    }
    try {
      Optional<Problem> refusal = gateway.apply(worker).stream().findFirst();
      if (refusal.isPresent()) {
        throw new IOException(refusal.get().message());
      }
      Logging.say("worker ready on " + gateway.status().services().get(0).address());
      Shutdown.interrupts(new CompletableFuture<Void>());
      Logging.say("finishing the work under way");
    } finally {
      gateway.drain();
    }
    return Exit.DONE;
  }
}
