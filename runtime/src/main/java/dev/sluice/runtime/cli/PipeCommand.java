package dev.sluice.runtime.cli;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.ResumableJob;
import dev.sluice.api.route.Workers;
import dev.sluice.runtime.platform.Catalog;
import dev.sluice.runtime.platform.Catalog.Kind;
import dev.sluice.runtime.platform.Platform;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code sluice pipe}: one route, run once. */
@Command(
    name = "pipe",
    customSynopsis = "sluice pipe SOURCE [STEP...] SINK [OPTION...]",
    description = "Move a file, a folder or a stream through steps to a sink.",
    sortOptions = false)
final class PipeCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(
      paramLabel = "SOURCE [STEP...] SINK",
      hideParamSyntax = true,
      description = {
        "An endpoint is a path, - or a URI.",
        "A step is name[:argument][,key=value]..."
      })
  List<String> route = new ArrayList<>();

  @Option(
      names = "--workers",
      split = ",",
      paramLabel = "WORKER",
      description =
          "Run what lies between the first split and its join on these workers: HOST:PORT, dns:NAME:PORT, @FILE, or local for one in this process.")
  List<String> workers = new ArrayList<>();

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "Have N parts under way at once. Default: one for each core.")
  @Nullable Integer jobs;

  @Option(
      names = "--names",
      paramLabel = "FORM",
      description =
          "origin puts the folder and archive that a stream came from into its name. plain (default) does so only where names clash.")
  String names = "plain";

  @Option(
      names = "--policy",
      paramLabel = "POLICY",
      description =
          "How many parts must succeed: strict (default), lenient, best-effort or quorum=R.")
  String policy = "strict";

  @Option(
      names = "--retries",
      paramLabel = "N",
      description = "Try a failed part again, N times. Default: 0.")
  int retries;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "Fail a part that takes longer, such as 30s or 5m.")
  @Nullable String timeout;

  @Option(
      names = "--resume",
      description = "Keep a journal, and carry on from it if the same job was cut off before.")
  boolean resume;

  @Option(names = "--defer", description = "Have the worker keep a failed part as a claim.")
  boolean defer;

  @Option(
      names = {"-q", "--quiet"},
      description = "Print only failures.")
  boolean quiet;

  /** For commands that are a pipe with no steps. */
  static int run(Main main, String source, String sink, boolean quiet) throws IOException {
    var pipe = new PipeCommand();
    pipe.main = main;
    pipe.route = List.of(source, sink);
    pipe.quiet = quiet;
    return pipe.call();
  }

  static String[] footer(Catalog catalog) {
    String lists = HelpPages.list(Kind.STEP, catalog) + HelpPages.list(Kind.SCHEME, catalog);
    return (lists + "\n\"sluice help NAME\" shows the options of each.")
        .lines()
        .toArray(String[]::new);
  }

  @Override
  public Integer call() throws IOException {
    if (route.size() < 2) {
      throw new ConfigurationException(
          "pipe needs a source and a sink, as in: sluice pipe in.txt gzip out.gz");
    }
    checkSink(route.get(route.size() - 1));
    Endpoint from = Endpoint.parse(route.get(0), Path.of(""));
    Endpoint to = Endpoint.parse(route.get(route.size() - 1), Path.of(""));
    PipelineSpec spec = spec();
    Engine engine = engineFor(spec, from, to);
    String way = from + " -> " + to;
    if (resume) {
      try (Source source = engine.source(from, Source.Mode.ONCE);
          ResumableJob resumable = engine.resumable(spec, from, to, source.yieldsMany());
          var job = new PipeJob(way, quiet, resume)) {
        int code = job.run(source, resumable::run);
        if (code == Exit.DONE || code == Exit.PARTS_MISSING) {
          resumable.finish();
        }
        return code;
      }
    }
    if (spec.joinsSource()) {
      try (Source source = engine.source(from, Source.Mode.ONCE);
          Sink sink = engine.sink(to, spec.yieldsMany() ? Sink.Mode.MANY : Sink.Mode.ONE);
          var job = new PipeJob(way, quiet, resume)) {
        return job.follow(engine.join(spec, source, wholeName(from), sink));
      }
    }
    try (Pipeline pipeline = engine.pipeline(spec);
        Source source = engine.source(from, Source.Mode.ONCE);
        Sink sink =
            engine.sink(
                to, source.yieldsMany() || pipeline.yieldsMany() ? Sink.Mode.MANY : Sink.Mode.ONE);
        var job = new PipeJob(way, quiet, resume)) {
      return job.run(source, stream -> pipeline.run(stream, sink));
    }
  }

  /** A plain {@code join} is a valid path as well, so it draws only a warning. */
  private static void checkSink(String sink) {
    if (sink.matches("(?is)(join|split):.*")) {
      throw new ConfigurationException("the sink is missing after " + sink + "; add a path, or -");
    }
    if (sink.equals("join")) {
      Logging.say("the last word is the sink, so the output goes to ./join");
    }
  }

  /** What the files of a folder are called once they are joined. */
  private static String wholeName(Endpoint folder) {
    Path name = folder.base().resolve(folder.path()).toAbsolutePath().normalize().getFileName();
    return name == null ? "all" : name.toString();
  }

  private PipelineSpec spec() {
    if (retries < 0) {
      throw new ConfigurationException("--retries cannot be negative");
    }
    if (jobs != null && (jobs < 1 || jobs > 1024)) {
      throw new ConfigurationException("--jobs lies between 1 and 1024");
    }
    if (!names.matches("(?i)plain|origin")) {
      throw new ConfigurationException(
          "--names cannot be \"" + names + "\": choose plain or origin");
    }
    try {
      PipelineSpec spec =
          PipelineSpec.of(route.subList(1, route.size() - 1))
              .withWorkers(workers)
              .withRetries(retries)
              .withDeferral(defer)
              .withNamesByOrigin(names.equalsIgnoreCase("origin"))
              .withPolicy(CompletionPolicy.parse(policy));
      spec = jobs == null ? spec : spec.withJobs(jobs);
      return timeout == null ? spec : spec.withTimeout(duration(timeout));
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException("--policy cannot be \"" + policy + "\": " + e.getMessage());
    }
  }

  private static Duration duration(String text) {
    return dev.sluice.api.plugin.Option.period("--timeout", "").read(text);
  }

  private Engine engineFor(PipelineSpec spec, Endpoint from, Endpoint to) throws IOException {
    Platform platform = main.platform();
    Engine engine = platform.service(Engine.class);
    for (Endpoint end : List.of(from, to)) {
      // An option may name an endpoint too, as storage= does.
      platform.require(
          Kind.SCHEME,
          name ->
              name.equals(end.scheme())
                  || end.query().values().stream().anyMatch(value -> value.startsWith(name + ":")));
    }
    for (String step : spec.steps()) {
      platform.require(
          Kind.STEP, name -> step.matches("(?is)" + Pattern.quote(name) + "([:,].*)?"));
    }
    if (!workers.isEmpty()) {
      platform.service(Workers.class);
    }
    return engine;
  }
}
