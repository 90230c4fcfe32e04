package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Workers that a job starts, through a shell on this machine. */
class LaunchTest extends InScratchFolder {
  @Test
  void aJobSendsItsFilesOnceAndCarriesOnWithoutAHostThatIsDownOrHasNoJava() throws IOException {
    sluice
        .env("XDG_CACHE_HOME", folder.resolve("cache").toString())
        .env("TMPDIR", Files.createDirectory(folder.resolve("tmp")).toString());
    sluice
        .env("SLUICE_SSH", "sh " + folder.resolve("ssh"))
        .env("SLUICE_JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1 -Dsluice.launch.udp=false");
    write(
        "ssh",
        """
        case $1 in
          down) echo "connect to host down: No route to host" >&2; exit 255 ;;
          bare) JAVA_HOME=/nowhere exec sh -c "$2" ;;
          *) echo "Welcome to $1"; cd /; exec sh -c "$2" ;;
        esac
        """
            .getBytes(UTF_8));
    write("my tools/mark.sh", "#!/bin/sh\nexec sed \"s/^/$(cat prefix)/\"\n".getBytes(UTF_8));
    folder.resolve("my tools/mark.sh").toFile().setExecutable(true);
    write("prefix", "far:".getBytes(UTF_8));
    write("in.txt", lines(2000));
    String[] job = {
      "pipe",
      "in.txt",
      "split:lines,lines=100",
      "each:'my tools/mark.sh'",
      "join",
      "out.txt",
      "--send",
      "my tools",
      "--send",
      "prefix",
      "--workers",
      "ssh:down,ssh:bare,ssh:node2"
    };

    assertThat(sluice.call(job).expectExit(0).messages())
        .contains(
            "cannot start ssh:down: connect to host down",
            "cannot start ssh:bare: it has no Java",
            "ssh:node2: Welcome to node2");
    assertThat(folder.resolve("out.txt"))
        .content()
        .isEqualTo(new String(lines(2000), UTF_8).replace("line", "far:line"));
    Map<Path, FileTime> kept = kept();
    assertThat(kept.keySet().stream().mapToLong(file -> file.toFile().length()).sum())
        .isLessThan(16 << 20);

    write("prefix", "new:".getBytes(UTF_8));
    sluice.call(job).expectExit(0);
    assertThat(folder.resolve("out.txt")).content().startsWith("new:line 0\n");
    assertThat(kept()).containsAllEntriesOf(kept).hasSize(kept.size() + 1);
    await().untilAsserted(() -> assertThat(folder.resolve("tmp")).isEmptyDirectory());
    assertThat(sluice.home().resolve("data/launch")).isEmptyDirectory();

    write("unsent.sh", "cat".getBytes(UTF_8));
    assertThat(
            sluice
                .call(
                    "pipe",
                    "in.txt",
                    "split:lines",
                    "exec:sh ./unsent.sh",
                    "join",
                    "out.txt",
                    "--workers",
                    "ssh:bare")
                .expectExit(1)
                .messages())
        .contains("add --send unsent.sh");

    for (String wrong :
        List.of(
            "ssh:-oProxyCommand=x",
            "ssh:node2:22",
            "slurm:0",
            "launch:",
            "ssh:node2 --send absent",
            "local --send prefix",
            "ssh:node2 --defer")) {
      sluice.call(("pipe in.txt gzip out.gz --workers " + wrong).split(" ", -1)).expectExit(2);
    }
  }

  @Test
  void localMixesWithANamedStepAndWorkersThatDifferAreNotMixedSilently() throws IOException {
    write("in.txt", lines(400));
    write("mark.sh", "sleep 0.05; sed s/^/new:/".getBytes(UTF_8));
    write("far/mark.sh", "sed s/^/old:/".getBytes(UTF_8));
    Run worker =
        sluice
            .shell("cd far; exec $SLUICE worker --listen 127.0.0.1:0 --step 'mark=sh\tmark.sh'")
            .awaitMessage("ready");
    String job =
        "pipe in.txt split:lines,lines=10 mark join out.txt --workers local," + worker.address();

    assertThat(call(job).expectExit(0).messages()).contains("going on without local", "--step");
    assertThat(folder.resolve("out.txt")).content().hasLineCount(400).doesNotContain("new:");
    assertThat(call(job + " --step mark=sh\tmark.sh").expectExit(0).messages())
        .contains("step \"mark\" differs between workers", "parts by worker");
    Files.copy(
        folder.resolve("mark.sh"),
        folder.resolve("far/mark.sh"),
        StandardCopyOption.REPLACE_EXISTING);
    assertThat(call(job + " --step mark=sh\tmark.sh").expectExit(0).messages())
        .doesNotContain("differs");
    assertThat(
            call("pipe in.txt exec:cat out.txt --workers " + worker.address())
                .expectExit(2)
                .messages())
        .contains("does not run it for callers");
  }

  private Map<Path, FileTime> kept() throws IOException {
    var dates = new HashMap<Path, FileTime>();
    try (Stream<Path> files = Files.walk(folder.resolve("cache/sluice/workers/files"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        dates.put(file, Files.getLastModifiedTime(file));
      }
    }
    return dates;
  }
}
