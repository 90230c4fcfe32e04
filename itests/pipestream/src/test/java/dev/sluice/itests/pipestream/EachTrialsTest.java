package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Commands that misbehave at random lines, under {@code each}, with a {@code kill -9} and a resume.
 * {@code -Dtrials=N} runs more of them, and {@code -Dfirst=N} starts at that seed.
 */
class EachTrialsTest extends InScratchFolder {
  private static final int LINES = 120;

  /**
   * Each line says what it does to the command. With an argument, it holds that many answers back.
   */
  private static final String SCRIPT =
      """
      echo >> starts
      held= count=0
      while read -r number kind; do
        case $kind in
          crash) exit 3 ;;
          rant) echo "cannot do $number"; exit 3 ;;
          vanish) kill -9 $$ ;;
          hang) exec sleep 600 ;;
          skip) continue ;;
          chatter) echo "by the way" ;;
          kill) if [ ! -e killed ]; then sleep 1.1; touch killed; exec sleep 600; fi ;;
        esac
        held="${held}answer $number\\n" count=$((count + 1))
        if [ $count -ge "$1" ]; then printf "$held"; held= count=0; fi
      done
      printf "$held"
      """;

  private static final Set<String> FATAL = Set.of("crash", "rant", "vanish", "hang");

  static LongStream seeds() {
    return LongStream.iterate(Long.getLong("first", 1), seed -> seed + 1)
        .limit(Long.getLong("trials", 4));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void eachLineIsAnsweredInItsPlaceOrRejectedOrTheJobHasFailed(long seed) throws IOException {
    var random = new Random(new SplittableRandom(seed).nextLong());
    var kinds = new ArrayList<>(Collections.nCopies(LINES, "fine"));
    boolean buffers = random.nextInt(3) == 0;
    boolean hangs = random.nextInt(4) == 0;
    for (int left = random.nextInt(4); left > 0; left--) {
      int at = random.nextInt(LINES - 1);
      kinds.set(at, List.of("crash", "rant", "vanish").get(random.nextInt(3)));
      kinds.set(at + 1, random.nextInt(3) == 0 ? "crash" : kinds.get(at + 1));
    }
    kinds.set(random.nextInt(LINES), hangs ? "hang" : "fine");
    kinds.set(LINES / 2 + random.nextInt(LINES / 2), random.nextBoolean() ? "kill" : "fine");
    String miscount = List.of("skip", "chatter", "fine", "fine", "fine").get(random.nextInt(5));
    kinds.set(random.nextInt(LINES), miscount);
    write(
        "in.txt", text(kinds, kind -> true, line -> line + " " + kinds.get(line)).getBytes(UTF_8));
    write("model.sh", SCRIPT.getBytes(UTF_8));
    String[] job = {
      "pipe",
      "in.txt",
      "split:lines,lines=" + (5 + random.nextInt(30)),
      "each:sh model.sh " + (buffers ? 1000 : 1),
      "join",
      "out.txt",
      "--rejects",
      "bad.txt",
      "--resume",
      "--timeout",
      hangs ? "2s" : "1m",
      random.nextBoolean() ? "--workers=local" : "--jobs=2"
    };

    Run first = kinds.contains("kill") ? sluice.start(job) : sluice.begin(job);
    first.awaitThat(() -> first.hasEnded() || Files.exists(folder.resolve("killed")));
    Run last = first;
    if (!first.hasEnded()) {
      List<ProcessHandle> commands = first.process().descendants().toList();
      first.signal("KILL").exitCode();
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> commands.stream().allMatch(command -> command.info().command().isEmpty()));
      last = sluice.call(job);
    }

    if (!miscount.equals("fine")) {
      assertThat(last.expectExit(1).messages())
          .contains(miscount.equals("skip") ? "skipped a line" : "a line too many");
      assertThat(folder.resolve("out.txt")).doesNotExist();
      return;
    }
    long fatal = kinds.stream().filter(FATAL::contains).count();
    last.expectExit(fatal > 0 ? 3 : 0);
    assertThat(folder.resolve("out.txt"))
        .content()
        .isEqualTo(text(kinds, kind -> !FATAL.contains(kind), line -> "answer " + line));
    assertThat(folder.resolve("bad.txt"))
        .content()
        .isEqualTo(text(kinds, FATAL::contains, line -> line + " " + kinds.get(line)));
    if (!buffers) {
      // Two runs on two lanes, each of which may meet a bad line.
      assertThat(Files.size(folder.resolve("starts")))
          .isLessThanOrEqualTo(2 * (Runtime.getRuntime().availableProcessors() + 4 * fatal) + 2);
    }
  }

  private static String text(
      List<String> kinds, Predicate<String> which, IntFunction<String> line) {
    return IntStream.range(0, LINES)
        .filter(at -> which.test(kinds.get(at)))
        .mapToObj(at -> line.apply(at) + "\n")
        .collect(Collectors.joining());
  }
}
