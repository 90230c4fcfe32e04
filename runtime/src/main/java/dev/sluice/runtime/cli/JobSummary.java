package dev.sluice.runtime.cli;

import dev.sluice.api.route.Transfer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.ToLongFunction;

/** Adds up the transfers of one command, and puts the sums into words. */
final class JobSummary {
  private final long started = System.nanoTime();
  private final Set<Transfer> running = new LinkedHashSet<>();
  private long completed;
  private long failed;
  private long missing;
  private long parts;
  private long bytesIn;
  private long bytesOut;

  synchronized void begin(Transfer transfer) {
    running.add(transfer);
  }

  synchronized void end(Transfer transfer, boolean committed) {
    running.remove(transfer);
    if (committed) {
      completed++;
      missing += transfer.missing().size();
      parts += transfer.parts();
      bytesIn += transfer.bytesIn();
      bytesOut += transfer.bytesOut();
    } else {
      failed++;
    }
  }

  synchronized List<Transfer> running() {
    return List.copyOf(running);
  }

  synchronized boolean hasMissingParts() {
    return missing > 0;
  }

  /** For example {@code 42%, 1.0 GiB in, 310.2 MiB out, 1024 parts, 98.0 MiB/s}. */
  synchronized String progress() {
    long in = bytesIn + sum(Transfer::bytesIn);
    long length = sum(transfer -> transfer.metadata().length().orElse(0));
    boolean single = completed + failed + running.size() == 1;
    return "%s%s in, %s out, %s, %s/s"
        .formatted(
            single
                ? (length > 0 ? in * 100 / length + "%, " : "")
                : count(completed, "stream") + ", ",
            size(in),
            size(bytesOut + sum(Transfer::bytesOut)),
            count(parts + sum(Transfer::parts), "part"),
            size((long) (in / seconds())));
  }

  /** What a job that was stopped has left behind. */
  synchronized String aftermath(boolean resumable) {
    String kept = completed == 0 ? "" : count(completed, "stream") + " had been done, and ";
    return kept
        + (resumable ? "the same command will carry on" : "unfinished output was discarded");
  }

  synchronized String describe(long leftOut) {
    var summary = new StringJoiner(", ");
    if (completed != 1 || failed > 0) {
      summary.add(count(completed, "stream") + (failed > 0 ? " done, " + failed + " failed" : ""));
    }
    summary.add(size(bytesIn) + " in").add(size(bytesOut) + " out");
    if (parts > 0) {
      summary.add(count(parts, "part") + (missing > 0 ? " (" + missing + " missing)" : ""));
    }
    if (leftOut > 0) {
      summary.add(leftOut + " left out");
    }
    return summary.add(String.format(Locale.ROOT, "%.1f s", seconds())).toString();
  }

  private long sum(ToLongFunction<Transfer> figure) {
    return running.stream().mapToLong(figure).sum();
  }

  private double seconds() {
    return (System.nanoTime() - started) / 1e9;
  }

  private static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  private static String size(long bytes) {
    int power = (63 - Long.numberOfLeadingZeros(bytes | 1)) / 10;
    return power == 0
        ? bytes + " B"
        : String.format(
            Locale.ROOT, "%.1f %siB", bytes / Math.pow(1024, power), "KMGTPE".charAt(power - 1));
  }
}
