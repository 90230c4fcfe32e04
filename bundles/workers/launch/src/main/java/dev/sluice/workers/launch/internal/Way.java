package dev.sluice.workers.launch.internal;

import dev.sluice.api.plugin.ConfigurationException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How a shell is reached.
 *
 * @param command a line for this machine's shell, to which the line for the far one is appended
 * @param queues whether it may wait for its turn, for any time
 */
record Way(String name, String command, boolean queues) {
  private static final int MAX_SLURM = 999;

  /** Reads the workers as they were written. The same one twice is one. */
  static List<Way> all(List<String> written, UnaryOperator<@Nullable String> environment) {
    var ways = new ArrayList<Way>();
    int slurms = 0;
    int launches = 0;
    for (String worker : written) {
      String[] halves = worker.strip().split(":", 2);
      String rest = halves[1].strip();
      switch (halves[0].toLowerCase(Locale.ROOT)) {
        case "ssh" -> {
          require(
              rest.matches("([\\w.\\\\@-]+@)?[\\w.:%-]+") && !rest.matches("-.*|[^:]*:[^:]*"),
              worker,
              "write ssh:HOST or ssh:USER@HOST, and put a port into ~/.ssh/config");
          String own = Objects.requireNonNullElse(environment.apply("SLUICE_SSH"), "");
          ways.add(
              new Way("ssh:" + rest, (own.isBlank() ? "ssh -T" : own) + " '" + rest + "'", false));
        }
        case "slurm" -> {
          require(
              rest.matches("0*[1-9]\\d{0,2}"),
              worker,
              "write slurm:N, with N from 1 to " + MAX_SLURM);
          // Within an allocation, a step would take all of a node unless it asks for just its
          // share.
          String share = environment.apply("SLURM_JOB_ID") == null ? "" : "env SLURM_EXACT=1 ";
          for (int left = Integer.parseInt(rest); left > 0; left--) {
            ways.add(new Way("slurm-" + ++slurms, share + "srun --nodes=1 --ntasks=1 sh -c", true));
          }
        }
        default -> {
          require(
              !rest.isEmpty(),
              worker,
              "write launch:COMMAND, as in 'launch:kubectl exec -i POD -- sh -c'");
          // The command may hold a secret.
          ways.add(new Way("launch-" + ++launches, rest, true));
        }
      }
    }
    return ways.stream().distinct().toList();
  }

  /** The shell gives way to a simple command, so that a signal reaches that. */
  String line() {
    return (command.matches("(?s)[\\w./~-]+( [^;&|]*)?") ? "exec " : "")
        + command
        + " 'exec sh -s'";
  }

  private static void require(boolean holds, String worker, String advice) {
    if (!holds) {
      throw new ConfigurationException(
          "a worker cannot be \"" + worker + "\": " + advice, "workers");
    }
  }
}
