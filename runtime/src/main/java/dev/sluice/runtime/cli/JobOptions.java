package dev.sluice.runtime.cli;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Rate;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how the steps of a job run. */
final class JobOptions {
  @Option(
      names = "--workers",
      paramLabel = "WORKER",
      description =
          "Run what lies between the first split and its join on these workers: ssh:HOST, slurm:N or launch:COMMAND to start them, HOST:PORT, dns:NAME:PORT or @FILE for those that run, and local for one in this process.")
  List<String> workers = new ArrayList<>();

  @Option(
      names = "--send",
      paramLabel = "PATH",
      description =
          "Put this file or folder into the working folder of each worker that the job starts.")
  List<Path> sent = new ArrayList<>();

  @Option(
      names = "--step",
      paramLabel = "NAME=COMMAND",
      description =
          "Say what a standing worker's step NAME is here, and on the workers that the job starts.")
  Map<String, String> ownSteps = new LinkedHashMap<>();

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "Have N parts under way at once. Default: one for each core.")
  @Nullable Integer jobs;

  @Option(
      names = "--rate",
      paramLabel = "N/s",
      description = "Start at most N attempts a second, or with N/m a minute.")
  @Nullable String rate;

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
  @Nullable String policy;

  @Option(
      names = "--rejects",
      paramLabel = "FILE",
      description = "Go on past what fails, and put its input into this file or folder/.")
  @Nullable String rejects;

  @Option(
      names = "--retries",
      paramLabel = "N",
      description = "Try a failed part again, N times. Default: 0.")
  int retries;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "Fail a part that takes longer, such as 30s or 5m. Under each, a line.")
  @Nullable String timeout;

  @Option(
      names = "--resume",
      description = "Keep a journal, and carry on from it if the same job was cut off before.")
  boolean resume;

  @Option(
      names = "--sync",
      description =
          "Make the sink match a folder or prefix: do only the files that have changed, and remove what vanished ones gave.")
  boolean sync;

  @Option(names = "--defer", description = "Have the worker keep a failed part as a claim.")
  boolean defer;

  @Option(
      names = "--joblog",
      paramLabel = "FILE",
      description = "Write a JSON object to this file for each attempt.")
  @Nullable Path jobLog;

  @Option(
      names = "--dry-run",
      description = "Show the steps, where they would run and the streams, and do nothing.")
  boolean dryRun;

  @Option(
      names = {"-q", "--quiet"},
      description = "Print only failures.")
  boolean quiet;

  /** Throws {@link ConfigurationException} for what cannot work. */
  PipelineSpec spec(List<String> steps) {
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
    PipelineSpec spec =
        PipelineSpec.of(steps)
            .withWorkers(workers.stream().flatMap(JobOptions::split).toList())
            .withSent(sent)
            .withOwnSteps(ownSteps)
            .withRetries(retries)
            .withDeferral(defer)
            .withNamesByOrigin(names.equalsIgnoreCase("origin"))
            .withPolicy(
                read("--policy", policy, CompletionPolicy::parse)
                    .orElse(CompletionPolicy.usual(rejects != null)));
    spec = jobs == null ? spec : spec.withJobs(jobs);
    spec = rejects == null ? spec : spec.withRejects(rejects);
    spec = jobLog == null ? spec : spec.withJobLog(jobLog);
    spec = read("--rate", rate, Rate::parse).map(spec::withRate).orElse(spec);
    return timeout == null
        ? spec
        : spec.withTimeout(dev.sluice.api.plugin.Option.period("--timeout", "").read(timeout));
  }

  /**
   * Empties the files to which the engine adds, once nothing can keep the job from starting. A job
   * that carries on writes all its rejects again, and adds to its log.
   */
  void begin() throws IOException {
    Optional<Path> place =
        Optional.ofNullable(rejects)
            .map(text -> Endpoint.parse(text, Path.of("")))
            .filter(sink -> sink.scheme().equals("file"))
            .map(sink -> Path.of(sink.path()));
    if (!resume
        && place
            .map(folder -> folder.toFile().list())
            .filter(names -> names.length > 0)
            .isPresent()) {
      Logging.say(rejects + " holds files already, which stay unless a reject has their name");
    }
    Optional<Path> file =
        place.filter(path -> !String.valueOf(rejects).endsWith("/") && !Files.isDirectory(path));
    if (file.isPresent()) {
      Path stdin = Path.of("/dev/stdin");
      if (Files.isRegularFile(file.get())
          && Files.isRegularFile(stdin)
          && Files.isSameFile(file.get(), stdin)) {
        throw new ConfigurationException(
            "--rejects cannot be "
                + rejects
                + ", which is the job's standard input; name another place");
      }
      // Whoever still reads the earlier rejects, as into a pipe to this job, keeps them.
      if (Files.isRegularFile(file.get(), LinkOption.NOFOLLOW_LINKS)) {
        Files.delete(file.get());
      }
      open(file.get(), "rw-------", StandardOpenOption.TRUNCATE_EXISTING);
    }
    if (jobLog != null) {
      open(
          jobLog,
          "rw-rw-rw-",
          resume ? StandardOpenOption.APPEND : StandardOpenOption.TRUNCATE_EXISTING);
    }
  }

  /** A command may hold commas, so only what looks like a worker ends one. */
  private static Stream<String> split(String list) {
    var workers = new ArrayList<String>();
    for (String next : list.replaceFirst(",+$", "").split(",", -1)) {
      int last = workers.size() - 1;
      if (last >= 0
          && workers.get(last).matches("(?is)\\s*launch:.*")
          && !next.matches("(?is)\\s*(local|@\\S+|\\S+:\\d+|(ssh|launch):.*)")) {
        workers.set(last, workers.get(last) + "," + next);
      } else {
        workers.add(next);
      }
    }
    return workers.stream();
  }

  private static void open(Path file, String mode, StandardOpenOption how) throws IOException {
    Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
    FileAttribute<?>[] permissions =
        file.getFileSystem().supportedFileAttributeViews().contains("posix")
            ? new FileAttribute<?>[] {
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))
            }
            : new FileAttribute<?>[0];
    Files.newByteChannel(
            file, Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE, how), permissions)
        .close();
  }

  private static <T> Optional<T> read(
      String name, @Nullable String written, Function<String, T> parser) {
    return Optional.ofNullable(written)
        .map(dev.sluice.api.plugin.Option.of(name, "", parser)::read);
  }
}
