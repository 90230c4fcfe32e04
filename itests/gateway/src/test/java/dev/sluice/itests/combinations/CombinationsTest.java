package dev.sluice.itests.combinations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.ResumableJob;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Spool;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The engine's options, crossed at random with a fault at a random moment, on the installed bundles
 * and over QUIC. {@code -Dtrials=N} runs more of them, and {@code -Dfirst=N} starts at that seed.
 */
class CombinationsTest {
  private static final Judge JUDGE = new Judge();
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /** Longer than a journal waits between two saves. */
  private static final Duration A_SAVE = Duration.ofMillis(1100);

  private static final Duration OUTAGE = Duration.ofMillis(100);

  @TempDir static Path folder;
  private static Path journals;
  private static Node caller;
  private static Node remote;
  private static Map<Trial.Place, List<String>> workers;

  private final AtomicInteger begun = new AtomicInteger();
  private final CompletableFuture<Transfer> transfer = new CompletableFuture<>();
  private volatile CompletableFuture<?> faultOver = completedFuture(null);
  private volatile boolean struck;
  private Trial trial;
  private Path job;

  @BeforeAll
  static void startNodes() throws IOException {
    var home = new Home(folder.resolve("home"));
    journals = home.data().resolve("journals");
    caller = new Node(home, JUDGE).withFillingDisk();
    remote = new Node(home, JUDGE);
    workers =
        Map.of(
            Trial.Place.HERE, List.of(),
            Trial.Place.LOCAL_WORKER, List.of("local"),
            Trial.Place.REMOTE_WORKER, List.of(remote.worker(List.of())),
            Trial.Place.WORKER_THAT_REACHES, List.of(remote.worker(List.of(folder.toString()))));
  }

  @AfterAll
  static void stopNodes() {
    caller.close();
    remote.close();
  }

  static Stream<Trial> trials() {
    return LongStream.iterate(Long.getLong("first", 1), seed -> seed + 1)
        .limit(Long.getLong("trials", 100))
        .mapToObj(seed -> Trial.of(new Random(new SplittableRandom(seed).nextLong())));
  }

  @ParameterizedTest
  @MethodSource("trials")
  void outcomeIsTheOracles(Trial drawn) throws IOException {
    trial = drawn;
    job = Files.createTempDirectory(folder, "job");
    Path input = Files.createDirectory(job.resolve("source")).resolve("in");
    try (OutputStream out = Files.newOutputStream(input);
        OutputStream text =
            trial.cut() == Trial.Cut.AFTER_GUNZIP ? new GZIPOutputStream(out) : out) {
      text.write(trial.input().getBytes(UTF_8));
    }
    var oracle = new Oracle(trial);
    try {
      JUDGE.begin(
          () -> begun.getAndIncrement() == trial.moment() ? strike() : completedFuture(null));
      Oracle.Outcome first = run();
      if (first.failure().isEmpty()) {
        oracle.checkSuccess(first);
        assertThat(struck && trial.fault() == Trial.Fault.CANCEL && !trial.timeout())
            .as("committed after a cancel")
            .isFalse();
        return;
      }
      oracle.checkFailure(first, struck);
      if (struck) {
        if (!trial.resume()) {
          PathUtils.deleteDirectory(Files.createDirectories(job.resolve("out")));
        } else if (trial.fault() == Trial.Fault.KILL) {
          restore(job.resolve("journals-then"), journals);
          restore(job.resolve("out-then"), job.resolve("out"));
        }
        JUDGE.begin(() -> completedFuture(null));
        Oracle.Outcome second = run();
        second
            .failure()
            .ifPresentOrElse(
                failure -> oracle.checkFailure(second, false), () -> oracle.checkSuccess(second));
      }
    } catch (AssertionError e) {
      throw new AssertionError(trial + ": " + e.getMessage(), e);
    } finally {
      PathUtils.deleteDirectory(job);
      PathUtils.deleteDirectory(Files.createDirectories(journals));
    }
  }

  /** The part at whose start it strikes waits for what this gives. */
  private CompletableFuture<?> strike() {
    struck = trial.fault() != Trial.Fault.NONE;
    Runnable cancel = () -> transfer.join().cancel("enough");
    return switch (trial.fault()) {
      case NONE -> completedFuture(null);
      case FULL_SPOOL, FULL_SPOOL_ON_THE_WORKER -> {
        Spool hog = (trial.fault() == Trial.Fault.FULL_SPOOL ? caller : remote).fillSpool();
        faultOver = Async.after(OUTAGE).thenRun(hog::close);
        yield completedFuture(null);
      }
      case FULL_SINK -> {
        caller.disk.full().set(true);
        faultOver = Async.after(OUTAGE).thenRun(() -> caller.disk.full().set(false));
        yield completedFuture(null);
      }
      case CANCEL -> {
        faultOver = Async.run(cancel);
        yield faultOver;
      }
      // What a kill leaves is what the disk held at that moment.
      case KILL -> {
        faultOver =
            Async.after(trial.resume() && !trial.timeout() ? A_SAVE : Duration.ZERO)
                .thenCompose(unused -> Async.run(this::copyTheDisk))
                .thenRun(cancel);
        yield faultOver;
      }
    };
  }

  private Oracle.Outcome run() throws IOException {
    Engine engine = caller.engine;
    PipelineSpec spec = trial.spec(workers.get(trial.place()), job);
    // As the command does.
    Path rejects = Files.writeString(job.resolve("rejects"), "");
    Endpoint from = Endpoint.parse("source", job);
    Endpoint to = Endpoint.parse("out/", job);
    var terminal = new StringWriter();
    Transfer ended;
    try (Source source = engine.source(from, Source.Mode.ONCE)) {
      if (trial.resume()) {
        try (ResumableJob resumable = engine.resumable(spec, from, to, true)) {
          ended = move(source, resumable::run);
          if (!ended.done().isCompletedExceptionally()) {
            resumable.finish();
          }
        }
      } else {
        try (Pipeline pipeline = engine.pipeline(spec);
            Sink sink =
                trial.target() == Trial.Target.TERMINAL
                    ? stream -> print(stream, terminal)
                    : engine.sink(to, Sink.Mode.MANY)) {
          ended = move(source, stream -> pipeline.run(stream, sink));
        }
      }
    }
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(2))
        .atMost(PATIENCE)
        .until(() -> faultOver.isDone() && caller.isIdle() && remote.isIdle());
    Optional<Throwable> failure =
        ended.done().handle((unused, thrown) -> Optional.ofNullable(thrown)).join();
    Map<String, String> output = new HashMap<>();
    if (trial.target() == Trial.Target.TERMINAL) {
      output.put("in", terminal.toString());
    }
    for (Path file : files(job.resolve("out"))) {
      String name = file.getFileName().toString();
      if (failure.isEmpty() || !name.endsWith(".resume")) {
        output.put(name, Files.readString(file));
      }
    }
    return new Oracle.Outcome(failure, ended.missing(), output, Files.readString(rejects), struck);
  }

  private Transfer move(Source source, Function<ByteStream, Transfer> starter) {
    var started = new CompletableFuture<Transfer>();
    CompletableFuture<Void> exhausted =
        source.start(
            stream -> {
              started.complete(starter.apply(stream));
              transfer.complete(started.join());
              return started.join().done();
            });
    assertThat(exhausted).succeedsWithin(PATIENCE);
    assertThat(faultOver).succeedsWithin(PATIENCE);
    return started.join();
  }

  private static CompletableFuture<Void> print(ByteStream stream, StringWriter terminal) {
    return ByteStreams.forEach(
        caller.disk.needingRoom(stream),
        chunk -> completedFuture(terminal.append(UTF_8.decode(chunk))));
  }

  /** The journal first, since what it counts was written before it. */
  private void copyTheDisk() {
    restore(journals, job.resolve("journals-then"));
    restore(job.resolve("out"), job.resolve("out-then"));
  }

  /** Makes one folder a copy of another, without the drafts that a later process would sweep. */
  private static void restore(Path from, Path to) {
    try {
      PathUtils.cleanDirectory(Files.createDirectories(to));
      for (Path file : files(from)) {
        if (!file.toString().endsWith(".part") && Files.exists(file)) {
          Files.copy(file, to.resolve(file.getFileName()));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<Path> files(Path parent) throws IOException {
    try (Stream<Path> files = Files.list(Files.createDirectories(parent))) {
      return files.toList();
    }
  }
}
