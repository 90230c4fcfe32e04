package dev.sluice.runtime.cli;

import dev.sluice.api.endpoint.Source;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Tally;
import dev.sluice.api.route.Transfer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** Adds up the transfers of one command, and puts the sums into words. */
final class JobSummary {
  /** A job that is over sooner is not worth cutting finer. */
  private static final int SLOW_SECONDS = 2;

  /** A job without a command may have spent its first seconds on starting a worker or a model. */
  private static final int SLOW_SECONDS_WITHOUT_COMMAND = 20;

  private final long started = System.nanoTime();
  private final Set<Transfer> running = new LinkedHashSet<>();
  private final Map<String, Long> byWorker = new TreeMap<>();
  private Supplier<OptionalLong> expected = OptionalLong::empty;
  private boolean many;
  private boolean joined;
  private boolean live;
  private int lanes;
  private long skipped;
  private long completed;
  private long failed;
  private long missing;
  private long parts;
  private long bytesIn;
  private long bytesOut;

  /** The streams of a source are transfers, or else are {@code joined} as the parts of one. */
  synchronized void expect(Source source, boolean joined) {
    this.expected = source::count;
    this.many = source.yieldsMany() && !joined;
    this.joined = joined;
  }

  synchronized void begin(Transfer transfer) {
    running.add(transfer);
  }

  synchronized void end(Transfer transfer, boolean committed) {
    running.remove(transfer);
    Tally tally = transfer.tally();
    tally.byWorker().forEach((worker, done) -> byWorker.merge(worker, done, Long::sum));
    lanes = Math.max(lanes, tally.lanes());
    live |= transfer.metadata().isLive() || tally.earlier() > 0;
    skipped +=
        committed && transfer.bytesIn() == 0 && transfer.metadata().length().orElse(0) > 0 ? 1 : 0;
    if (committed) {
      completed++;
      missing += tally.failures();
      parts += transfer.parts() + tally.earlier();
      bytesIn += transfer.bytesIn();
      bytesOut += transfer.bytesOut();
    } else {
      failed++;
    }
  }

  synchronized List<Transfer> running() {
    return List.copyOf(running);
  }

  /** The parts and records that committed streams lack. */
  synchronized long failures() {
    return missing;
  }

  /** For example {@code 420 of 1000 parts, 42%, 3.5/s, 2m 46s left, 3 failed}. */
  synchronized String progress() {
    List<Tally> tallies = running.stream().map(Transfer::tally).toList();
    long failures = failed + missing + tallies.stream().mapToLong(Tally::failures).sum();
    String failuresSoFar = failures > 0 ? ", " + failures + " failed" : "";
    if (many) {
      // A large file that is half done counts for half.
      double begun =
          tallies.stream()
              .mapToDouble(
                  one ->
                      one.total().isPresent()
                          ? (double) one.done() / Math.max(1, one.total().getAsLong())
                          : 0)
              .sum();
      return forecast(completed + failed, begun, skipped, expected.get(), "file") + failuresSoFar;
    }
    Tally only = tallies.isEmpty() ? Tally.NONE : tallies.get(0);
    if (only.lanes() > 0) {
      return (joined
              ? forecast(only.done(), 0, 0, expected.get(), "file")
              : forecast(only.done(), 0, only.earlier(), only.total(), "part"))
          + failuresSoFar;
    }
    long in = bytesIn + sum(Transfer::bytesIn);
    long length = sum(transfer -> transfer.metadata().length().orElse(0));
    return "%s%s read, %s written, %s/s%s"
        .formatted(
            size(in),
            length > 0 ? " of " + size(length) : "",
            size(bytesOut + sum(Transfer::bytesOut)),
            size((long) (in / seconds())),
            failuresSoFar);
  }

  /** How many parts each worker did, if there was more than one. */
  synchronized Optional<String> workers() {
    return byWorker.size() < 2
        ? Optional.empty()
        : Optional.of(
            byWorker.entrySet().stream()
                .map(worker -> worker.getKey() + " " + worker.getValue())
                .collect(Collectors.joining(", ", "parts by worker: ", "")));
  }

  /** Advice for a slow job that could not keep its lanes busy. */
  synchronized Optional<String> idleLanes(PipelineSpec spec) {
    Optional<String> split =
        spec.steps().stream()
            .map(step -> step.strip().toLowerCase(Locale.ROOT))
            .filter(step -> step.startsWith("split"))
            .findFirst();
    boolean commands =
        spec.steps().stream().anyMatch(step -> step.matches("(?is)\\s*(each|exec):.*"));
    long pieces = split.isPresent() ? parts : completed;
    int width =
        split.isPresent() ? lanes : spec.jobs().orElse(Runtime.getRuntime().availableProcessors());
    if (seconds() < (commands ? SLOW_SECONDS : SLOW_SECONDS_WITHOUT_COMMAND)
        || live
        || failed + skipped > 0
        || pieces == 0
        || pieces >= width
        || (split.isEmpty() && !commands)) {
      return Optional.empty();
    }
    String finer =
        switch (split.orElse("").split(",", 2)[0].strip()) {
          case "" ->
              "if lines can be done apart, put split:lines,lines=N before the command and join after it";
          case "split:lines" -> "cut it finer with split:lines,lines=N or a smaller size=";
          case "split:csv" -> "cut it finer with split:csv,rows=N or a smaller size=";
          case "split:records", "split:json" -> "cut it finer with records=N or a smaller size=";
          case "split:bytes" -> "cut it finer with a smaller size=";
          default -> "a further split would cut it finer";
        };
    return Optional.of(
        "the job had only %s for %d lanes; %s".formatted(count(pieces, "part"), width, finer));
  }

  /** The rate leaves out what an {@code earlier} run did. */
  private String forecast(long done, double begun, long earlier, OptionalLong total, String noun) {
    double rate = (done + begun - earlier) / seconds();
    var line = new StringJoiner(", ");
    long all = total.orElse(0);
    line.add(all > 0 ? done + " of " + count(all, noun) : count(done, noun));
    if (all > 0) {
      line.add((long) Math.min(done < all ? 99 : 100, 100 * (done + begun) / all) + "%");
    }
    if (rate > 0) {
      line.add(
          String.format(
              Locale.ROOT, "%.1f/%s", rate < 1 ? 60 * rate : rate, rate < 1 ? "min" : "s"));
      if (all > 0) {
        line.add(time((long) Math.ceil(Math.max(0, all - done - begun) / rate)) + " left");
      }
    }
    return line.toString();
  }

  private static String time(long seconds) {
    return seconds >= 3600
        ? seconds / 3600 + "h " + seconds % 3600 / 60 + "m"
        : (seconds >= 60 ? seconds / 60 + "m " : "") + seconds % 60 + "s";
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
    if (parts == 0 && missing > 0) {
      summary.add(missing + " missing");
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

  static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  static String size(long bytes) {
    int power = (63 - Long.numberOfLeadingZeros(bytes | 1)) / 10;
    return power == 0
        ? bytes + " B"
        : String.format(
            Locale.ROOT, "%.1f %siB", bytes / Math.pow(1024, power), "KMGTPE".charAt(power - 1));
  }
}
