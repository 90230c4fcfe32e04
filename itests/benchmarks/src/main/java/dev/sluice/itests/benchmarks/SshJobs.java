package dev.sluice.itests.benchmarks;

import dev.sluice.itests.benchmarks.Benchmark.Contender;
import dev.sluice.itests.support.Sluice;
import java.util.List;
import java.util.function.DoubleSupplier;

/**
 * Jobs on a worker that they start through a real sshd, in another network namespace. They need
 * root.
 */
final class SshJobs {
  private static final String HOSTS = "bash " + Sluice.ROOT.resolve("itests/faults/hosts");
  private static final String SET_UP =
      "export NEAR=sluice-bench-near FAR=sluice-bench-far SLUICE_SSH=\"ssh -T -F $PWD/ssh_config\"; ";
  private static final String NEAR = SET_UP + "ip netns exec $NEAR ";
  private static final String WORKER = " --workers ssh:node2";
  private static final String SAME_TEXT = "gunzip <out | cmp - text";

  /** Its --controlmaster would make it slower. */
  private static final String PARALLEL =
      NEAR + "parallel --ssh \"$SLUICE_SSH\" -S node2 --pipepart -a text -k --block 10M gzip >out";

  private static final int STARTS = 5;

  static final List<Benchmark> ALL =
      List.of(
          gzip("gzip-ssh", 2, "open"),
          gzip("gzip-ssh-no-udp", 1.3, "dropped"),
          Benchmark.of(
              "ssh-start",
              "starts/min",
              1 / 3.0,
              new Contender("over SSH", () -> on("open", () -> starts(WORKER))),
              new Contender("here", () -> on("open", () -> starts("")))));

  private SshJobs() {}

  private static Benchmark gzip(String name, double target, String udp) {
    String job = NEAR + ShellJobs.PIPE + "%s split:lines gzip join out" + WORKER;
    return Benchmark.of(
        name,
        "MiB/s",
        target,
        new Contender(
            "Sluice",
            () ->
                on(
                    udp,
                    () -> {
                      // The host has the bundles from then on.
                      ShellJobs.seconds("", job.formatted("small/aaaa"), "");
                      return Corpus.MIBS / ShellJobs.seconds("", job.formatted("text"), SAME_TEXT);
                    })),
        new Contender(
            "GNU parallel",
            () -> on(udp, () -> Corpus.MIBS / ShellJobs.seconds("", PARALLEL, SAME_TEXT))));
  }

  /**
   * Until the first part's command runs. The first start, which sends the bundles, is not counted.
   */
  private static double starts(String workers) {
    String job =
        "date +%s%N >began; "
            + NEAR
            + ShellJobs.PIPE
            + "small/aaaa split:lines 'exec:date +%s%N' join out"
            + workers;
    double seconds = 0;
    for (int run = 0; run <= STARTS; run++) {
      ShellJobs.seconds("", job, "");
      seconds +=
          run == 0
              ? 0
              : Long.parseLong(Benchmarks.shell("echo $(($(cat out) - $(cat began)))").strip())
                  / 1e9;
    }
    return 60 * STARTS / seconds;
  }

  private static double on(String udp, DoubleSupplier work) {
    try {
      Benchmarks.shell(SET_UP + HOSTS + " start; " + HOSTS + " udp " + udp);
      return work.getAsDouble();
    } finally {
      Benchmarks.shell(SET_UP + HOSTS + " stop");
    }
  }
}
