package dev.sluice.itests.benchmarks;

import dev.sluice.itests.benchmarks.Benchmark.Contender;
import java.util.List;

/** A user's own program over records and files, as whole processes whose outputs are compared. */
final class ProgramJobs {
  private static final int FEW = 100_000;
  private static final int MANY = 5_000_000;
  private static final int FILES = 2000;

  /** The script is as people write it, with a plain print. Its argument is its time to start. */
  private static final String INPUTS =
      """
      cat >score.py <<'END'
      import json, sys, time
      time.sleep(float(sys.argv[1]))
      for line in sys.stdin:
          record = json.loads(line)
          record["length"] = len(record["name"])
          print(json.dumps(record))
      END
      if [ ! -e scored ]; then
        seq %d | awk '{ printf "{\\"id\\": %%d, \\"name\\": \\"user %%d\\", \\"tags\\": [\\"a\\", \\"b\\"], \\"score\\": %%.2f}\\n", $1, $1, $1 * 0.37 }' >records
        head -n %d records >few-records
        rm -rf few-files; mkdir few-files; ls small | head -n %d | (cd small; xargs cp -t ../few-files)
        /usr/bin/python3 score.py 0 <records >scoring; mv scoring scored
      fi
      """
          .formatted(MANY, FEW, FILES);

  private static final String SLOW = "/usr/bin/python3 score.py 1";
  private static final String QUICK = "/usr/bin/python3 score.py 0";
  private static final String SAME_FEW = "head -n " + FEW + " scored | cmp - out";

  static final List<Benchmark> ALL =
      List.of(
          Benchmark.of(
              "each-slow-start",
              "records/s",
              10,
              job(
                  "Sluice",
                  FEW,
                  ShellJobs.PIPE
                      + "few-records split:lines,lines=1000 'each:"
                      + SLOW
                      + "' join out",
                  SAME_FEW),
              job(
                  "GNU parallel",
                  FEW,
                  "parallel --pipe -k -N1000 " + SLOW + " <few-records >out",
                  SAME_FEW)),
          Benchmark.of(
              "each-quick",
              "records/s",
              1.6,
              job(
                  "Sluice",
                  MANY,
                  ShellJobs.PIPE + "records split:lines 'each:" + QUICK + "' join out",
                  "cmp scored out"),
              job("the script alone", MANY, QUICK + " <records >out", "cmp scored out")),
          Benchmark.of(
              "files",
              "files/s",
              1.5,
              job(
                  "Sluice",
                  FILES,
                  ShellJobs.PIPE + "few-files 'files:cp {in} {out}' out/",
                  "diff -r few-files out"),
              job(
                  "GNU parallel",
                  FILES,
                  "mkdir out; parallel cp {} out/{/} ::: few-files/*; sync",
                  "diff -r few-files out")));

  private ProgramJobs() {}

  private static Contender job(String name, int count, String script, String check) {
    return new Contender(name, () -> count / ShellJobs.seconds(INPUTS, script, check));
  }
}
