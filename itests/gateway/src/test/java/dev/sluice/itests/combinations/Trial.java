package dev.sluice.itests.combinations;

import static java.util.stream.Collectors.joining;

import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Rate;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One job, drawn at random. A new option of the engine becomes a component here.
 *
 * @param kinds what each block of the input does to the step; an unsplit input goes by its first
 * @param moment how many parts the step begins before the fault strikes
 */
record Trial(
    List<Kind> kinds,
    int lines,
    Cut cut,
    Place place,
    CompletionPolicy policy,
    int retries,
    boolean timeout,
    int jobs,
    boolean resume,
    Target target,
    Fault fault,
    int moment,
    Command command,
    boolean rejects,
    boolean paced) {
  static final int LINE_BYTES = 16;

  enum Kind {
    GOOD,
    BAD,
    /** It fails the first time in each run. */
    FLAKY,
    /** Its server asks for a pause the first time in each run. */
    BUSY,
    /** It never ends. */
    STUCK
  }

  enum Cut {
    NONE,
    BYTES,
    LINES_BY_SIZE,
    LINES_BY_COUNT,
    RECORDS,
    AFTER_GUNZIP
  }

  /** A command that passes the bytes on before the judge has them. A worker has it by its name. */
  enum Command {
    NONE(""),
    EACH("each:cat"),
    FILES("files:cp {in} {out}");

    final String step;

    Command(String step) {
      this.step = step;
    }
  }

  enum Place {
    HERE,
    LOCAL_WORKER,
    REMOTE_WORKER,
    WORKER_THAT_REACHES
  }

  enum Target {
    FILE,
    /** A file for each part, so the split has no join. */
    FOLDER,
    /** A sink that cannot take back what it has read. */
    TERMINAL
  }

  enum Fault {
    NONE,
    FULL_SPOOL,
    FULL_SPOOL_ON_THE_WORKER,
    FULL_SINK,
    CANCEL,
    KILL
  }

  static Trial of(Random random) {
    Cut cut = random.nextInt(4) == 0 ? Cut.NONE : pick(random, Cut.values());
    Target target = pick(random, Target.values());
    boolean timeout = random.nextInt(4) == 0;
    int spoilt = pick(random, 0, 0, 2, 5);
    List<Kind> kinds =
        Stream.generate(
                () ->
                    random.nextInt(10) >= spoilt
                        ? Kind.GOOD
                        : pick(
                            random,
                            Kind.BAD,
                            Kind.FLAKY,
                            cut == Cut.NONE ? Kind.BAD : Kind.BUSY,
                            timeout ? Kind.STUCK : Kind.FLAKY))
            .limit(1 + random.nextInt(cut == Cut.NONE ? 36 : 12))
            .toList();
    CompletionPolicy policy =
        CompletionPolicy.parse(
            pick(random, "strict", "lenient", "lenient", "best-effort", "quorum=0.6"));
    return new Trial(
        kinds,
        // Large parts of a file are ranges of it, and a large stream goes to a worker in pieces.
        pick(random, 4, 2000, 10_000),
        cut,
        pick(random, Place.values()),
        policy,
        pick(random, 0, 0, 1),
        timeout,
        pick(random, 0, 0, 1, 5),
        target != Target.TERMINAL && random.nextBoolean(),
        target,
        pick(random, Fault.values()),
        cut == Cut.NONE ? 0 : random.nextInt(kinds.size()),
        pick(
            random,
            Command.NONE,
            Command.NONE,
            timeout ? Command.NONE : Command.EACH,
            Command.FILES),
        !policy.equals(CompletionPolicy.STRICT)
            && (cut != Cut.NONE || target != Target.TERMINAL)
            && random.nextBoolean(),
        random.nextInt(4) == 0);
  }

  int parts() {
    return cut == Cut.NONE ? 1 : kinds.size();
  }

  boolean joins() {
    return cut == Cut.NONE || target != Target.FOLDER;
  }

  /** The bytes of a part, from 1. Each line has the number and kind of its block. */
  String part(int number) {
    return cut == Cut.NONE ? input() : block(number);
  }

  String input() {
    return IntStream.rangeClosed(1, kinds.size()).mapToObj(this::block).collect(joining());
  }

  PipelineSpec spec(List<String> workers, Path folder) {
    int size = lines * LINE_BYTES;
    String steps =
        switch (cut) {
          case NONE -> "judge";
          case BYTES -> "split:bytes,size=" + size + " judge";
          case LINES_BY_SIZE -> "split:lines,size=" + size + " judge";
          case LINES_BY_COUNT -> "split:lines,lines=" + lines + " judge";
          case RECORDS -> "split:records,start=^\\d,records=" + lines + " judge";
          case AFTER_GUNZIP -> "gunzip split:lines,size=" + size + " judge";
        };
    var all = new ArrayList<>(List.of(steps.split(" ", -1)));
    if (command != Command.NONE) {
      all.add(
          all.size() - 1,
          place == Place.HERE || place == Place.LOCAL_WORKER ? command.step : "my-" + command);
    }
    if (cut != Cut.NONE && joins()) {
      all.add(cut == Cut.RECORDS ? "join:lines" : "join");
    }
    PipelineSpec spec =
        PipelineSpec.of(all)
            .withJobLog(folder.resolveSibling("log"))
            .withWorkers(workers)
            .withPolicy(policy)
            .withRetries(retries);
    spec = timeout ? spec.withTimeout(Duration.ofMillis(300)) : spec;
    spec = rejects ? spec.withRejects(folder.resolve("rejects").toString()) : spec;
    spec = paced ? spec.withRate(Rate.parse("200/s")) : spec;
    return jobs == 0 ? spec : spec.withJobs(jobs);
  }

  private String block(int number) {
    String kind = kinds.get(number - 1).name().toLowerCase(Locale.ROOT);
    return String.format(Locale.ROOT, "%03d %-11s\n", number, kind).repeat(lines);
  }

  @SafeVarargs
  private static <T> T pick(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
