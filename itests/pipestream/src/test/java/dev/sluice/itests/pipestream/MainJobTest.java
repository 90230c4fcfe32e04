package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MainJobTest extends InScratchFolder {

  @Test
  void readmeComesBackThroughALocalWorker() throws IOException {
    byte[] readme = write("README.md", Files.readAllBytes(Sluice.ROOT.resolve("README.md")));
    Run run =
        run("pipe README.md split:lines gzip join README.md.gz --workers local").expectExit(0);
    assertThat(gunzip("README.md.gz")).isEqualTo(readme);
    assertThat(run.stdout()).isEmpty();
    assertThat(run.messages()).hasLineCount(1).contains("1 part");
  }

  @Test
  void folderOfAwkwardFilesComesBack() throws IOException {
    Map<String, byte[]> files =
        Map.of(
            "empty", new byte[0],
            "no final newline.txt", "a\nb".getBytes(UTF_8),
            "one/long/line", "a".repeat(20 << 20).getBytes(UTF_8),
            "binary", noise(3 << 20));
    for (var file : files.entrySet()) {
      write("in/" + file.getKey(), file.getValue());
    }
    call("pipe in split:lines gzip join out --workers local").expectExit(0);
    files.forEach(
        (name, bytes) ->
            assertThat(Arrays.equals(gunzip("out/" + name + ".gz"), bytes)).as(name).isTrue());
  }

  @Test
  void outputStartsBeforeStandardInputEnds() throws IOException {
    byte[] text = lines(5000);
    Run run = start("pipe - split:lines,size=1KiB gzip gunzip join - --workers local");
    run.stdin().write(text);
    run.stdin().flush();
    run.awaitThat(() -> run.stdout().length > text.length / 2);
    assertThat(run.finish().expectExit(0).stdout()).isEqualTo(text);
  }

  @Test
  void workerWithWorkersScattersFurtherAndOneThatIsKilledCostsNothing() throws IOException {
    Run one = sluice.warmWorker("--step", "shout=tr a-z A-Z");
    Run two = sluice.worker("--step", "shout=touch busy; exec sleep 600");
    Run relay = sluice.worker("--workers", one.address() + "," + two.address());
    byte[] text = write("in", lines(20_000));
    Run job =
        begin(
            "pipe in split:lines,size=64KiB split:lines,size=8KiB shout join join out --workers "
                + relay.address());
    job.awaitThat(() -> Files.exists(folder.resolve("busy")));
    two.kill();
    job.expectExit(0);
    assertThat(folder.resolve("out")).hasContent(new String(text, UTF_8).toUpperCase(Locale.ROOT));
    assertThat(relay.messages()).contains("lost worker " + two.address());
    relay.signal("TERM").expectExit(0);
  }

  @Test
  void wholeFileStartsAgainElsewhereWhenItsWorkerIsKilled() throws IOException {
    // Whichever worker gets the file first answers in part, and then hangs.
    String once =
        "mkdir first 2>/dev/null || exec cat; head -c 100000; echo %s >who; mv who busy; exec sleep 600";
    Run one = sluice.warmWorker("--step", "copy=" + once.formatted("one"));
    Run two = sluice.warmWorker("--step", "copy=" + once.formatted("two"));
    byte[] bytes = write("in", noise(9 << 20));
    Run job = begin("pipe in copy out --workers " + one.address() + "," + two.address());
    job.awaitThat(() -> Files.exists(folder.resolve("busy")));

    (Files.readString(folder.resolve("busy")).startsWith("one") ? one : two).kill();

    assertThat(job.expectExit(0).messages()).contains("lost worker");
    assertThat(Arrays.equals(Files.readAllBytes(folder.resolve("out")), bytes)).isTrue();
  }

  @Test
  void logThatHasGrownIsTriedAgainAsFarAsItWent() throws IOException {
    byte[] text = write("log", lines(100));
    write("once", "echo more >>log; mkdir tried 2>/dev/null && exit 1; cat".getBytes(UTF_8));

    sluice.call("pipe", "log", "exec:sh once", "out", "--retries", "1").expectExit(0);

    assertThat(folder.resolve("out")).hasBinaryContent(text);
  }

  @Test
  void secondMachineGetsItsCertificateInOneCommand() throws IOException {
    sluice
        .shell("$SLUICE keys issue node2.example | $SLUICE keys import --home second")
        .finish()
        .expectExit(0);
    assertThat(folder.resolve("second/keys/ca.key")).doesNotExist();
    assertThat(
            PosixFilePermissions.toString(
                Files.getPosixFilePermissions(folder.resolve("second/keys/node.key"))))
        .isEqualTo("rw-------");
    byte[] text = write("in", lines(10));
    Run run =
        call("pipe in gzip gunzip - --workers " + sluice.warmWorker("--home", "second").address());
    assertThat(run.expectExit(0).stdout()).isEqualTo(text);
  }
}
