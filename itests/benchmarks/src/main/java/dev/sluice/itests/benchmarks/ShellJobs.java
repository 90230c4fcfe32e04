package dev.sluice.itests.benchmarks;

import dev.sluice.api.transport.HostPort;
import dev.sluice.itests.benchmarks.Benchmark.Contender;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.util.List;

/**
 * Whole processes with their defaults, from file to file, each beside the shell line that it
 * replaces.
 */
final class ShellJobs {
  static final String PIPE = "sh $INSTALLED pipe -q ";
  private static final String SAME_TEXT = "gunzip <out | cmp - text";
  private static final String PIPEPART = "parallel --pipepart -a text -k --block 10M ";

  static final List<Benchmark> ALL =
      List.of(
          Benchmark.of(
              "gzip-local",
              "MiB/s",
              1.6,
              sluice(
                  "text split:lines gzip join out",
                  SAME_TEXT + "; [ $((100 * $(wc -c <out))) -le $((101 * $(wc -c <text.gz))) ]"),
              job("pigz", "pigz <text >out", SAME_TEXT)),
          grep("grep-word", "firefox", "", "-F"),
          grep("grep-regex", "lib[a-z]+[0-9]+-dev", "", "-E"),
          grep("grep-any-case", "firefox|thunderbird", ",ignore-case", "-iE"),
          alike(
              "exec",
              1,
              "text split:lines,size=10MiB 'exec:tr a-z A-Z' join out",
              "GNU parallel",
              PIPEPART + "tr a-z A-Z >out; sync",
              "tr a-z A-Z <text | cmp - out"),
          alike(
              "gunzip", 0.9, "text.gz gunzip out", "pigz", "pigz -d <text.gz >out", "cmp text out"),
          alike(
              "zstd",
              0.7,
              "text split:bytes zstd join out",
              "zstd",
              "zstd -q -T0 -3 text -o out",
              "zstd -dc out | cmp - text"),
          alike(
              "csv",
              0.5,
              "table.csv split:csv join:csv out",
              "a plain copy",
              PIPE + "table.csv out",
              "cmp table.csv out"),
          Benchmark.of(
              "small-files",
              "files/s",
              0.6,
              new Contender("Sluice", () -> smallFiles(PIPE + "copy gzip out", "out")),
              new Contender("gzip -r", () -> smallFiles("gzip -r copy; sync", "copy"))),
          Benchmark.of(
              "history",
              "files/s",
              0.97,
              new Contender("a route", () -> smallFilesInARoute("")),
              new Contender(
                  "without history", () -> smallFilesInARoute("-Dsluice.history.age=0s"))),
          Benchmark.of(
              "start-up",
              "runs/min",
              1 / 6.0,
              new Contender("Sluice", () -> starts(PIPE + "small/aaaa split:lines gzip join out")),
              new Contender(
                  "java -version",
                  () -> starts("\"" + System.getProperty("java.home") + "/bin/java\" -version"))),
          Benchmark.of(
              "lossy-path",
              "KiB/s",
              0.5,
              new Contender("2% loss", () -> overALongPath(0.02)),
              new Contender("no loss", () -> overALongPath(0))));

  private ShellJobs() {}

  private static Benchmark grep(String name, String pattern, String options, String flags) {
    String gnu = "grep %s '%s' text".formatted(flags, pattern);
    return alike(
        name,
        0.6,
        "text split:lines 'grep:%s%s' join out".formatted(pattern, options),
        "GNU grep",
        gnu + " >out",
        gnu + " | cmp - out");
  }

  private static Benchmark alike(
      String name, double target, String route, String peer, String script, String check) {
    return Benchmark.of(name, "MiB/s", target, sluice(route, check), job(peer, script, check));
  }

  private static Contender sluice(String route, String check) {
    return job("Sluice", PIPE + route, check);
  }

  private static Contender job(String name, String script, String check) {
    return new Contender(name, () -> Corpus.MIBS / seconds("", script, check));
  }

  private static double smallFiles(String script, String output) {
    return Corpus.SMALL_FILES
        / seconds(
            "rm -rf copy; cp -r small copy",
            script,
            "cat " + output + "/* | gunzip | cmp - <(cat small/*)");
  }

  /** From a gateway's start until it has taken the last file, and has stopped. */
  private static double smallFilesInARoute(String javaOptions) {
    return Corpus.SMALL_FILES
        / seconds(
            """
            rm -rf copy route-home; cp -r small copy
            echo 'routes: {r: {from: copy/, steps: [gzip], to: out/}}' >route.yaml
            """,
            """
            SLUICE_JAVA_OPTS=%s sh $INSTALLED --home route-home run route.yaml &
            for file in $(ls small | tail -100); do while [ -e copy/$file ]; do sleep 0.1; done; done
            kill $!; wait $!
            """
                .formatted(javaOptions),
            "cat out/* | gunzip | cmp - <(cat small/*)");
  }

  private static double starts(String script) {
    return 10 * 60 / seconds("", "for run in {1..10}; do " + script + "; done", "");
  }

  /** There and back through a relay with 25 ms each way and 100 Mbit/s. */
  private static double overALongPath(double loss) throws IOException {
    try (var sluice = new Sluice(Benchmarks.SCRATCH).env("SLUICE_JAVA_OPTS", "");
        var path = new LongPath(HostPort.parse(sluice.worker().address()).resolve(), loss)) {
      return 46
          * 1024
          / seconds(
              "",
              PIPE + "piece split:lines gzip join out --workers 127.0.0.1:" + path.port(),
              "gunzip <out | cmp - piece");
    }
  }

  /** Only the script is timed, and it starts with nothing left for the disk to write. */
  static double seconds(String before, String script, String check) {
    Corpus.make();
    Benchmarks.shell("rm -rf out\n" + before + "\nsync");
    try (var sluice = new Sluice(Benchmarks.SCRATCH).env("SLUICE_JAVA_OPTS", "")) {
      // The checkout's launcher would first look for changed sources.
      sluice.env("INSTALLED", Sluice.ROOT.resolve("runtime/target/sluice/bin/sluice").toString());
      long start = System.nanoTime();
      Run run = sluice.shell("set -e; " + script);
      run.process().onExit().join();
      double seconds = (System.nanoTime() - start) / 1e9;
      run.expectExit(0);
      Benchmarks.shell(check);
      return seconds;
    }
  }
}
