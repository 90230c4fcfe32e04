package dev.sluice.runtime.cli;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Plugin;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import dev.sluice.runtime.platform.Catalog;
import dev.sluice.runtime.platform.Platform;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code --sync}: looks through the source, removes what vanished files gave, and then runs the
 * steps on the files that have changed. To the engine it is a source of those files, and a sink.
 */
final class SyncJob {
  private final Engine engine;
  private final PipelineSpec spec;
  private final JobOptions options;
  private final Endpoint from;
  private final Mirror mirror;
  private final String recipe;
  private final boolean failuresLast;
  private final Mounts mounts;
  private final Survey survey;
  private final Map<String, Replacement> running = new ConcurrentHashMap<>();
  private volatile boolean someFileFailed;
  private volatile boolean jobFailed;
  private volatile boolean misused;

  private SyncJob(
      Engine engine,
      PipelineSpec spec,
      JobOptions options,
      Endpoint from,
      Mirror mirror,
      boolean failuresLast) {
    this.engine = engine;
    this.spec = spec;
    this.options = options;
    this.from = from;
    this.mirror = mirror;
    this.recipe = FileState.recipeOf(spec);
    this.failuresLast = failuresLast;
    this.mounts =
        new Mounts(
            Optional.of(from)
                .filter(end -> end.scheme().equals("file"))
                .map(end -> end.base().resolve(end.path())));
    this.survey = new Survey(mirror, recipe, failuresLast, mounts);
  }

  static int run(
      Platform platform,
      Engine engine,
      PipelineSpec spec,
      JobOptions options,
      Endpoint from,
      Endpoint to)
      throws IOException {
    if (options.resume || options.dryRun || options.defer || spec.joinsSource()) {
      throw new ConfigurationException(
          "--sync carries on by itself, file by file, so it takes no --resume, --dry-run or --defer, and no join of a folder");
    }
    engine.explain(spec, from, to, false);
    String source = identity(engine, connector(platform, from), from);
    Connector sink = connector(platform, to);
    Options keys = Options.parse(sink.options(), sink.keys(to), to.base());
    sink.check(to, keys);
    var claims = new ArrayList<Sink>();
    try (Pipeline pipeline = engine.pipeline(spec);
        Mirror mirror = sink.mirror(to, keys, source)) {
      // A folder's listing skips a file that is open as a sink. To read it would drop SQLite's
      // locks.
      for (Path own : from.scheme().equals("file") ? mirror.ownFiles() : List.<Path>of()) {
        claims.add(engine.sink(Endpoint.parse(own.toString(), from.base()), Sink.Mode.ONE));
      }
      options.begin();
      return new SyncJob(engine, spec, options, from, mirror, failuresLast(platform, spec))
          .run(pipeline, from + " -> " + to);
    } finally {
      claims.forEach(Sink::close);
    }
  }

  private int run(Pipeline pipeline, String way) throws IOException {
    List<String> vanished = List.of();
    List<Omission> omissions = List.of();
    if (survey.isNeeded()) {
      try (Source source = engine.source(from, Source.Mode.ONCE)) {
        survey.take(source);
        omissions = source.omissions();
        vanished = source.yieldsMany() ? survey.vanished() : vanished;
      }
      if (survey.foundNothing()) {
        throw new StreamException(
            from + " has lost all its files, as if it were not mounted, so nothing was removed");
      }
    }
    vanished.forEach(mirror::remove);
    List<String> failures =
        Stream.concat(
                survey.unmounted().stream(),
                new TreeMap<>(survey.unchanged).values().stream().flatMap(List::stream))
            .toList();
    failures.forEach(Logging::say);
    int code = Exit.DONE;
    if (!survey.isNeeded() || survey.foundChanges()) {
      try (Source source = engine.source(from, Source.Mode.ONCE);
          var job = new PipeJob(way, options.quiet, true).of(spec)) {
        code = job.run(new Changes(source), stream -> start(pipeline, stream));
      }
    } else {
      Omission.summaries(
              omissions.stream().filter(one -> !options.quiet || !one.name().isEmpty()).toList())
          .forEach(Logging::say);
    }
    if (!options.quiet && survey.isNeeded()) {
      long failed = survey.unchanged.values().stream().filter(said -> !said.isEmpty()).count();
      Logging.say(
          "%s: %s unchanged%s, %d removed"
              .formatted(
                  way,
                  JobSummary.count(survey.unchanged.size(), "file"),
                  failed == 0 ? "" : " (" + failed + " with failures)",
                  vanished.size()));
    }
    if (jobFailed) {
      return misused ? Exit.USAGE : Exit.FAILED;
    }
    return code != Exit.DONE || someFileFailed || !failures.isEmpty()
        ? Exit.PARTS_MISSING
        : Exit.DONE;
  }

  private Transfer start(Pipeline pipeline, ByteStream stream) {
    return requireNonNull(running.get(stream.metadata().name())).start(pipeline, stream);
  }

  /** The streams of a source that are not known to be unchanged. */
  private final class Changes implements Source {
    private final Source all;
    private final Set<String> names = ConcurrentHashMap.newKeySet();

    Changes(Source all) {
      this.all = all;
    }

    @Override
    public boolean yieldsMany() {
      return all.yieldsMany();
    }

    @Override
    public OptionalLong count() {
      OptionalLong files = all.count();
      return files.isEmpty()
          ? files
          : OptionalLong.of(Math.max(0, files.getAsLong() - survey.unchanged.size()));
    }

    @Override
    public List<Omission> omissions() {
      return all.omissions();
    }

    @Override
    public CompletableFuture<Void> start(Sink downstream) {
      return all.start(
          stream ->
              Async.blocking(() -> offer(stream, downstream))
                  .thenCompose(Function.identity())
                  .whenComplete(ByteStreams.cancelOnFailure(stream))
                  .exceptionally(failure -> report(stream.metadata().name(), failure)));
    }

    /** The job was interrupted, or cannot go on. */
    @Override
    public void close() {
      jobFailed = true;
      all.close();
    }

    /** Blocks until the file has been read once. Fails for what the job itself does not report. */
    private CompletableFuture<Void> offer(ByteStream stream, Sink downstream) {
      String name = stream.metadata().name();
      Optional<Stored> bytes = stream.stored();
      if (!names.add(name)) {
        throw new StreamException("another file's name reads the same; rename one of them");
      }
      if (survey.unchanged.containsKey(name)) {
        stream.cancel(new CancelledException("it needs no step"));
        return completedFuture(null);
      }
      if (bytes.isEmpty()) {
        Async.await(stream.read(1));
        throw new StreamException("it changed while it was being read");
      }
      var replacement =
          new Replacement(
              mirror,
              name,
              FileState.of(recipe, bytes.get(), stream.metadata(), mounts),
              spec.namesByOrigin());
      running.put(name, replacement);
      return downstream
          .write(stream)
          .handle((unused, failure) -> Async.run(() -> end(name, replacement, failure)))
          .thenCompose(Function.identity());
    }

    private void end(String name, Replacement replacement, @Nullable Throwable failure) {
      running.remove(name);
      if (failure != null) {
        judge(failure);
      }
      replacement.end(failure, failuresLast);
    }

    private @Nullable Void report(String name, Throwable failure) {
      Logging.say(Replacement.named(name, failure));
      someFileFailed = true;
      judge(failure);
      return null;
    }

    private void judge(Throwable failure) {
      if (Exit.codeOf(failure) == Exit.USAGE) {
        misused = true;
        close();
      } else if (Replacement.isOfTheJob(failure)) {
        jobFailed = true;
      }
    }
  }

  /** What the source's streams have as their {@link Origin#SOURCE}. */
  private static String identity(Engine engine, Connector connector, Endpoint from)
      throws IOException {
    if (connector.isStorage(from)) {
      try (Source source = engine.source(from, Source.Mode.ONCE)) {
        if (from.scheme().equals("file")) {
          Path path = from.base().resolve(from.path()).toAbsolutePath();
          return (source.yieldsMany() ? path : requireNonNull(path.getParent()))
              .toRealPath()
              .toString();
        }
        if (source.yieldsMany() && !source.acknowledges()) {
          return from.toString();
        }
      }
    }
    throw new ConfigurationException(
        "--sync needs a folder or a prefix as its source, not " + from);
  }

  private static Connector connector(Platform platform, Endpoint end) throws IOException {
    return (Connector) platform.plugins(Catalog.Kind.SCHEME, end.scheme()::equals).get(0);
  }

  /**
   * Whether a file that has failed would fail again. That holds for steps which depend on nothing
   * but their input, unless they race a clock. Rejects need the input, so they need the steps too.
   */
  private static boolean failuresLast(Platform platform, PipelineSpec spec) throws IOException {
    for (String written : spec.steps()) {
      List<Plugin> steps =
          platform.plugins(
              Catalog.Kind.STEP,
              name -> written.matches("(?is)\\s*" + Pattern.quote(name) + "([:,].*)?"));
      if (steps.isEmpty() || !steps.stream().allMatch(step -> isSelfContained((Step) step))) {
        return false;
      }
    }
    return spec.timeout().isEmpty() && spec.rejects().isEmpty();
  }

  private static boolean isSelfContained(Step step) {
    return step.options().stream().anyMatch(Option::isRequired)
        ? step.isRemoteSafe()
        : step.isRemoteSafe(Options.parse(step.options(), Map.of(), Path.of("")));
  }
}
