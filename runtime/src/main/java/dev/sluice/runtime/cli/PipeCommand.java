package dev.sluice.runtime.cli;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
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
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

  @Mixin JobOptions options = new JobOptions();

  /** For commands that are short for a pipe. */
  static int run(Main main, List<String> route, JobOptions options) throws IOException {
    var pipe = new PipeCommand();
    pipe.main = main;
    pipe.route = route;
    pipe.options = options;
    return pipe.call();
  }

  /** For commands that are a pipe with no steps. */
  static int run(Main main, String source, String sink, boolean quiet) throws IOException {
    var options = new JobOptions();
    options.quiet = quiet;
    return run(main, List.of(source, sink), options);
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
    PipelineSpec spec = options.spec(route.subList(1, route.size() - 1));
    Engine engine = engineFor(spec, from, to);
    if (options.dryRun && !options.sync) {
      return DryRun.print(engine, spec, from, to, options.resume);
    }
    if (options.sync) {
      return SyncJob.run(main.platform(), engine, spec, options, from, to);
    }
    if (spec.rejects().isPresent() || spec.jobLog().isPresent()) {
      // It refuses those that would spoil the job's own files.
      engine.explain(spec, from, to, options.resume);
    }
    try (Source source = engine.source(from, Source.Mode.ONCE);
        var job = new PipeJob(from + " -> " + to, options.quiet, options.resume).of(spec)) {
      if (options.resume) {
        try (ResumableJob resumable = engine.resumable(spec, from, to, source.yieldsMany())) {
          options.begin();
          int code = job.run(source, resumable::run);
          if (code == Exit.DONE || code == Exit.PARTS_MISSING) {
            resumable.finish();
          }
          return code;
        }
      }
      if (spec.joinsSource()) {
        try (Sink sink = engine.sink(to, spec.yieldsMany() ? Sink.Mode.MANY : Sink.Mode.ONE)) {
          options.begin();
          return job.follow(source, engine.join(spec, source, wholeName(from), sink));
        }
      }
      try (Pipeline pipeline = engine.pipeline(spec);
          Sink sink =
              engine.sink(
                  to,
                  source.yieldsMany() || pipeline.yieldsMany() ? Sink.Mode.MANY : Sink.Mode.ONE)) {
        options.begin();
        return job.run(source, stream -> pipeline.run(stream, sink));
      }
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

  private Engine engineFor(PipelineSpec spec, Endpoint from, Endpoint to) throws IOException {
    Platform platform = main.platform();
    Engine engine = platform.service(Engine.class);
    Stream<Endpoint> rejects =
        spec.rejects().stream().map(text -> Endpoint.parse(text, Path.of("")));
    for (Endpoint end : Stream.concat(Stream.of(from, to), rejects).toList()) {
      // An option may name an endpoint too, as storage= does.
      platform.require(
          Kind.SCHEME,
          name ->
              name.equals(end.scheme())
                  || end.query().values().stream().anyMatch(value -> value.startsWith(name + ":")));
    }
    for (String written : spec.steps()) {
      String step = spec.ownSteps().getOrDefault(written.toLowerCase(Locale.ROOT), written);
      platform.require(
          Kind.STEP, name -> step.matches("(?is)" + Pattern.quote(name) + "([:,].*)?"));
    }
    if (!spec.workers().isEmpty()) {
      platform.service(Workers.class);
    }
    return engine;
  }
}
