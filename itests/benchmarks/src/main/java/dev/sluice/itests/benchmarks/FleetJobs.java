package dev.sluice.itests.benchmarks;

import dev.sluice.itests.benchmarks.Benchmark.Contender;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What resuming, a slow worker and parts by reference cost or save a job. */
final class FleetJobs {
  private static final int PARTS = 200;

  private static final List<Benchmark> STANDING =
      List.of(
          Benchmark.of(
              "resume",
              "MiB/s",
              0.95,
              new Contender("with a journal", () -> compress("--resume")),
              new Contender("without", () -> compress(""))),
          Benchmark.of(
              "straggler",
              "parts/min",
              1 / 1.5,
              new Contender("beside a worker 20 times slower", () -> beside("0.1", "2")),
              new Contender("without it", () -> beside("0.1"))),
          Benchmark.of(
              "by-reference",
              "input bytes for each that the caller reads",
              20,
              new Contender("with --reach", () -> grep("--reach", ".")),
              new Contender("without", FleetJobs::grep)));

  static final List<Benchmark> ALL =
      Stream.concat(STANDING.stream(), SshJobs.ALL.stream()).toList();

  private FleetJobs() {}

  private static double compress(String option) throws IOException {
    Corpus.make();
    return (Files.size(Benchmarks.SCRATCH.resolve("text")) >> 20)
        / seconds("\"$SLUICE\" pipe text split:lines gzip join resumed.gz " + option);
  }

  /** With one worker for each of these times that a part takes. */
  private static double beside(String... pauses) {
    try (var sluice = new Sluice(Benchmarks.SCRATCH)) {
      String workers =
          Stream.of(pauses)
              .map(pause -> sluice.worker("--step", "work=sleep " + pause + "; cat").address())
              .collect(Collectors.joining(","));
      Benchmarks.shell("seq " + PARTS + " > numbers");
      return 60
          * PARTS
          / seconds(
              "\"$SLUICE\" pipe numbers split:lines,lines=1 work join copied --workers " + workers);
    }
  }

  /** What the caller reads to start is measured on an input of one line, and left out. */
  private static double grep(String... options) throws IOException {
    Corpus.make();
    try (var sluice = new Sluice(Benchmarks.SCRATCH)) {
      String worker = sluice.worker(options).address();
      Benchmarks.shell("echo > line");
      long starting = bytesRead("line", worker);
      return (double) Files.size(Benchmarks.SCRATCH.resolve("text"))
          / Math.max(1, bytesRead("text", worker) - starting);
    }
  }

  /** A shell's count includes the children that it has waited for. */
  private static long bytesRead(String source, String worker) {
    String job =
        "\"$SLUICE\" pipe %s split:lines grep:zebra join found --workers %s"
            .formatted(source, worker);
    return Long.parseLong(
        Benchmarks.shell(job + "; grep rchar /proc/$$/io; true").replaceAll("\\D", ""));
  }

  private static double seconds(String script) {
    long start = System.nanoTime();
    Benchmarks.shell("unset SLUICE_JAVA_OPTS; " + script);
    return (System.nanoTime() - start) / 1e9;
  }
}
