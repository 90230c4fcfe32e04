package dev.sluice.itests.pipestream;

import static dev.sluice.itests.support.Samples.zip;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Jobs that are cut off and run again. Their command notes each part that it is run for. */
@Tag("interop")
class ResumeTest extends InScratchFolder {
  private static final int HELD = 12;

  /** Waits at one part for as long as the file {@code hold} is there. */
  private static final String WORK =
      "exec:echo $SLUICE_PART >> ran; while [ $SLUICE_PART = %d -a -e hold ]; do sleep 0.05; done; tr a-z A-Z"
          .formatted(HELD);

  @BeforeEach
  void writeInputs() throws IOException {
    write("in.txt", lines(3000));
    write("wide.txt", new String(lines(1500), UTF_8).getBytes(UTF_16));
    write("in.csv", ("id,note\n" + "7,\"two\nlines\"\n".repeat(2000)).getBytes(UTF_8));
    for (String month : List.of("jan", "feb", "mar")) {
      int files = month.equals("feb") ? 20 : 3;
      write(
          "months/" + month + ".zip",
          zip(
              IntStream.range(10, 10 + files)
                  .boxed()
                  .collect(
                      Collectors.toMap(
                          i -> "report" + i, i -> (month + i + "\n").getBytes(UTF_8)))));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "in.txt split:lines,size=1KiB WORK join out",
        "in.txt split:bytes,size=1KiB WORK gzip join out/ --workers local",
        "wide.txt split:lines,lines=70 WORK join gzip out",
        "in.csv split:csv,rows=90 WORK join:csv out",
        "months split:zip WORK out/"
      })
  void killedJobCarriesOnToTheOutputOfAnUnbrokenOne(String job) throws IOException {
    pipe(job.replace(" out", " unbroken")).expectExit(0);

    cutOff(job).kill();
    Files.delete(folder.resolve("hold"));
    Files.delete(folder.resolve("ran"));
    assertThat(pipe(job + " --resume").expectExit(0).messages()).contains("carries on after part");

    assertThat(ran()).contains(HELD).doesNotContain(1);
    assertSameAndNothingLeft();
  }

  @Test
  void emptyFileIsNoReasonToRefuse() throws IOException {
    write("empty", new byte[0]);
    pipe("empty decompress split:lines join out --resume").finish().expectExit(0);
    assertThat(folder.resolve("out")).isEmptyFile();
  }

  @Test
  void changedSourceOrStepsStartAfreshAndSaySo() throws IOException {
    String job = "in.txt split:lines,size=1KiB WORK join out";
    cutOff(job).signal("TERM").expectExit(1);
    Path source = folder.resolve("in.txt");
    FileTime date = Files.getLastModifiedTime(source);
    Files.setLastModifiedTime(
        Files.writeString(source, Files.readString(source).replace('l', 'm')), date);
    Run again = cutOff(job).signal("TERM").expectExit(1);
    assertThat(again.messages()).contains("in.txt has changed").doesNotContain("carries on");

    Files.delete(folder.resolve("hold"));
    assertThat(pipe(job.replace("1KiB", "2KiB") + " --resume").expectExit(0).messages())
        .contains("steps have changed");
    pipe(job.replace(" out", " unbroken")).expectExit(0);
    assertSameAndNothingLeft();
  }

  @Test
  void partsThatWereLetGoAreStillListedAfterAResume() throws IOException {
    String job =
        "in.txt split:lines,size=1KiB exec:[~$SLUICE_PART~!=~2~]~&&~cat WORK join out --policy lenient";
    cutOff(job).signal("TERM").expectExit(1);
    Files.delete(folder.resolve("hold"));
    assertThat(pipe(job + " --resume").expectExit(3).messages())
        .contains("carries on", "missing from in.txt: part 2");
  }

  @Test
  void routeCarriesOnAfterItsGatewayIsKilled() throws IOException {
    write("inbox/in.txt", lines(3000));
    write("hold", new byte[0]);
    write(
        "g.yaml",
        "routes: {r: {from: inbox/, steps: ['split:lines,size=1KiB', '%s', join], resume: true, to: out/}}"
            .formatted(WORK)
            .getBytes(UTF_8));
    Run gateway = start("run g.yaml");
    gateway.awaitThat(() -> ran().contains(HELD) && hasCheckpoint());
    gateway.kill();
    Files.delete(folder.resolve("hold"));
    Files.delete(folder.resolve("ran"));

    start("run g.yaml").awaitThat(() -> Files.exists(folder.resolve("inbox/done/in.txt")));
    assertThat(ran()).doesNotContain(1);
    pipe("in.txt exec:tr~a-z~A-Z unbroken/").expectExit(0);
    assertSameAndNothingLeft();
  }

  @Test
  void secondRunIsRefusedAndAnAbandonedJournalExpires() throws IOException {
    String job = "in.txt split:lines,size=1KiB WORK join abandoned";
    Run first = cutOff(job);
    assertThat(pipe(job + " --resume").expectExit(1).messages()).contains("running already");
    first.kill();
    Files.setLastModifiedTime(
        journals().get(0), FileTime.from(Instant.now().minus(Duration.ofDays(15))));

    pipe("in.txt split:lines join out --resume").expectExit(0);
    Files.copy(folder.resolve("in.txt"), folder.resolve("unbroken"));
    assertSameAndNothingLeft();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "- split:lines join out | cannot be read again",
        "in.txt split:lines join - | cannot take back",
        "in.txt gzip out | no split",
        "months join out | no split before it",
        "in.txt exec:cat split:lines join out | before its first split"
      })
  void jobThatCannotBeResumedIsRefusedWithTheReason(String job, String reason) throws IOException {
    assertThat(pipe(job + " --resume").finish().expectExit(2).messages())
        .contains("cannot be resumed", reason);
    assertNoOutput();
    assertThat(journals()).isEmpty();
  }

  @Test
  @Timeout(value = 15, unit = TimeUnit.MINUTES)
  void fiftyKillsAtRandomMomentsChangeNoByte() throws IOException {
    String slow = "exec:echo~1~>>ran;sleep~0.25;cat";
    List<String> jobs =
        List.of(
            "in.txt split:lines,size=1KiB " + slow + " gzip join out/",
            "in.csv split:csv,rows=70 " + slow + " join:csv out/",
            "months split:zip " + slow + " out/ --jobs 2");
    var random = new Random(17);
    for (int kills = 0, round = 0; kills < 50; round++) {
      String job = jobs.get(round % jobs.size());
      pipe(job.replace(slow, "exec:cat").replace(" out", " unbroken")).expectExit(0);
      // A kill between the commit and the exit leaves a job that is simply done again.
      for (boolean done = false; !done; ) {
        Files.deleteIfExists(folder.resolve("ran"));
        Run run = pipe(job + " --resume");
        run.awaitThat(() -> !ran().isEmpty() || !run.process().isAlive());
        long life = kills < 50 ? random.nextInt(1800) : Long.MAX_VALUE;
        done =
            run.process().onExit().completeOnTimeout(null, life, TimeUnit.MILLISECONDS).join()
                != null;
        if (done) {
          run.expectExit(0);
        } else {
          run.kill();
          kills++;
        }
      }
      assertSameAndNothingLeft();
      sluice.shell("rm -r out unbroken").expectExit(0);
    }
  }

  /** Starts a job, in whose steps a tilde stands for a space. */
  private Run pipe(String job) {
    return sluice.start(
        Stream.of(("pipe " + job).split(" ", -1))
            .map(word -> word.replace('~', ' ').replace("WORK", WORK))
            .toArray(String[]::new));
  }

  /** Starts a job, and returns once it is held up with some of its work in the journal. */
  private Run cutOff(String job) throws IOException {
    write("hold", new byte[0]);
    Files.deleteIfExists(folder.resolve("ran"));
    Run run = pipe(job + " --resume");
    run.awaitThat(() -> ran().contains(HELD) && hasCheckpoint());
    return run;
  }

  /** Whether the journal has a record of the file, or of the first entries of each archive. */
  private boolean hasCheckpoint() throws IOException {
    if (journals().isEmpty()) {
      return false;
    }
    String journal = Files.readString(journals().get(0), ISO_8859_1);
    return journal.contains(".zip")
        ? Stream.of("jan", "feb", "mar")
            .allMatch(month -> journal.contains(month + ".zip/report12"))
        : journal.contains("file:");
  }

  private List<Integer> ran() throws IOException {
    Path log = folder.resolve("ran");
    return Files.exists(log)
        ? Files.readAllLines(log).stream().map(Integer::valueOf).toList()
        : List.of();
  }

  private List<Path> journals() {
    File[] files = sluice.home().resolve("data/journals").toFile().listFiles();
    return files == null
        ? List.of()
        : Stream.of(files)
            .map(File::toPath)
            .filter(file -> file.toString().endsWith(".journal"))
            .toList();
  }

  private void assertSameAndNothingLeft() {
    assertThat(
            sluice
                .shell("diff -r out unbroken 2>&1; find . -name '.sluice-*' -o -name '*.journal'")
                .expectExit(0)
                .output())
        .isEmpty();
  }
}
