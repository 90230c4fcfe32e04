package dev.sluice.engine.internal.gateway;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Rate;
import dev.sluice.engine.internal.account.SideFiles;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A route's keys, read. */
record RouteSpec(
    Declaration declaration,
    Endpoint from,
    PipelineSpec pipeline,
    List<Endpoint> to,
    boolean resume) {
  private static final Option<String> FROM =
      Option.text("from", "the source: a folder to watch, a URI, or SCHEME:NAME");
  private static final Option<List<String>> STEPS =
      Option.list("steps", "the steps, each as name[:argument][,key=value]...", step -> step);
  private static final Option<List<String>> WORKERS =
      Option.list(
          "workers",
          "local, HOST:PORT, dns:NAME:PORT, @FILE, ssh:HOST, slurm:N or launch:COMMAND",
          worker -> worker);
  private static final Option<CompletionPolicy> POLICY =
      Option.of(
              "policy",
              "strict, lenient, best-effort or quorum=R; strict unless there are rejects",
              CompletionPolicy::parse)
          .optional();
  private static final Option<Integer> RETRIES =
      Option.integer("retries", "how often a failed part is tried again", 0, 1000).orElse("0");
  private static final Option<Duration> TIMEOUT =
      Option.period("timeout", "how long one attempt at a part may take").optional();
  private static final Option<Boolean> DEFER =
      Option.flag("defer", "whether a worker keeps a part that fails as a claim");
  private static final Option<Integer> JOBS =
      Option.integer("jobs", "how many parts may be under way at once", 1, 1024).optional();
  private static final Option<Names> NAMES =
      Option.choice(
              "names",
              "origin puts each stream's origin into its name; plain only where names clash",
              Names.class)
          .orElse("plain");
  private static final Option<Boolean> RESUME =
      Option.flag("resume", "whether a stream that was cut off carries on from its journal");
  private static final Option<List<Path>> SEND =
      Option.list("send", "files and folders for the workers that the route starts", Path::of);
  private static final Option<Rate> RATE =
      Option.of("rate", "how often attempts may start, as N/s or N/m", Rate::parse).optional();
  private static final Option<String> REJECTS =
      Option.text("rejects", "the file or folder that gets the input which fails").optional();
  private static final Option<Path> JOBLOG =
      Option.path("joblog", "the file that gets a line for each attempt").optional();
  private static final Option<List<String>> TO =
      Option.list("to", "the sink, or several: a folder, a URI, or SCHEME:NAME", sink -> sink);

  static final List<Option<?>> OPTIONS =
      List.of(
          FROM, STEPS, WORKERS, SEND, POLICY, RETRIES, TIMEOUT, DEFER, JOBS, NAMES, RESUME, RATE,
          REJECTS, JOBLOG, TO);

  private enum Names {
    PLAIN,
    ORIGIN
  }

  static RouteSpec read(Declaration route) {
    Map<String, Object> values = FlatKeys.gather(OPTIONS, route.values());
    // A step or a URI may hold commas, so in one text only a comma before a space parts two.
    for (String key : List.of(STEPS.key(), TO.key())) {
      if (values.get(key) instanceof String text) {
        values.put(key, text.isBlank() ? List.of() : List.of(text.strip().split(",\\s+", -1)));
      }
    }
    Options options = Options.parse(OPTIONS, values, route.base());
    Endpoint from = endpoint(options.get(FROM), FROM, route);
    List<Endpoint> to = options.get(TO).stream().map(sink -> endpoint(sink, TO, route)).toList();
    if (to.isEmpty()) {
      throw new ConfigurationException("to is missing (" + TO.help() + ")", TO.key());
    }
    if (to.stream()
        .anyMatch(sink -> place(sink).equals(place(from)) && sink.authority().isEmpty())) {
      throw new ConfigurationException(
          from + " is both source and sink, so the route would feed itself", TO.key());
    }
    options.get(STEPS).forEach(RouteSpec::requireStep);
    PipelineSpec pipeline =
        PipelineSpec.of(options.get(STEPS))
            .withName(route.name())
            .withBase(route.base())
            .withWorkers(options.get(WORKERS))
            .withSent(options.get(SEND))
            .withPolicy(
                options
                    .find(POLICY)
                    .orElse(CompletionPolicy.usual(options.find(REJECTS).isPresent())))
            .withRetries(options.get(RETRIES))
            .withDeferral(options.get(DEFER))
            .withNamesByOrigin(options.get(NAMES) == Names.ORIGIN);
    pipeline = options.find(RATE).map(pipeline::withRate).orElse(pipeline);
    pipeline = options.find(REJECTS).map(pipeline::withRejects).orElse(pipeline);
    pipeline = options.find(JOBLOG).map(pipeline::withJobLog).orElse(pipeline);
    SideFiles.check(pipeline, from, to);
    pipeline = options.find(JOBS).map(pipeline::withJobs).orElse(pipeline);
    return new RouteSpec(
        route,
        from,
        options.find(TIMEOUT).map(pipeline::withTimeout).orElse(pipeline),
        to,
        options.get(RESUME));
  }

  /** The service of this gateway that an endpoint of the form {@code SCHEME:NAME} lives on. */
  static Optional<String> serviceOf(Endpoint endpoint) {
    return Optional.of(endpoint.scheme())
        .filter(scheme -> !scheme.equals("file") && endpoint.authority().isEmpty());
  }

  /** Where an endpoint leads, however it is spelt and whatever its options. */
  static String place(Endpoint endpoint) {
    if (!endpoint.scheme().equals("file")) {
      return endpoint.toString();
    }
    try {
      return endpoint.base().resolve(endpoint.path()).toAbsolutePath().normalize().toString();
    } catch (InvalidPathException leftToTheConnector) {
      return endpoint.path();
    }
  }

  boolean hasSameSource(RouteSpec other) {
    return place(from).equals(place(other.from))
        && from.authority().equals(other.from.authority())
        && from.query().equals(other.from.query());
  }

  /** Whether the two sources may need the same port or name. */
  boolean competesWith(RouteSpec other) {
    return place(from).equals(place(other.from))
        || (from.authority().isPresent() && from.authority().equals(other.from.authority()));
  }

  /** Whether the other route reads what this one writes to a service of the gateway. */
  boolean feeds(RouteSpec other) {
    return serviceOf(other.from).isPresent()
        && to.stream().anyMatch(sink -> place(sink).equalsIgnoreCase(place(other.from)));
  }

  boolean writesToService() {
    return to.stream().anyMatch(sink -> serviceOf(sink).isPresent());
  }

  /** Without arguments and options, which may hold secrets. */
  List<String> stepNames() {
    return pipeline.steps().stream()
        .map(step -> step.strip().replaceFirst("(?is)^((?:split:|join:)?[^:,]*).*", "$1"))
        .toList();
  }

  private static Endpoint endpoint(String text, Option<?> key, Declaration route) {
    try {
      return Endpoint.parse(text, route.base());
    } catch (ConfigurationException e) {
      throw new ConfigurationException(key.key() + ": " + e.getMessage(), key.key());
    }
  }

  private static void requireStep(String step) {
    if (step.isBlank()) {
      throw new ConfigurationException("a step is empty", STEPS.key());
    }
    if (step.matches("(?s)\\s*[\\w-]+=.*")) {
      throw new ConfigurationException(
          "\"%s\" is an option, not a step; put a step that holds a comma in quotes"
              .formatted(step.split("=", 2)[0].strip()),
          STEPS.key());
    }
  }
}
