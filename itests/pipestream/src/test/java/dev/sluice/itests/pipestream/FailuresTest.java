package dev.sluice.itests.pipestream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.pipestream.peer.PlainPeer;
import dev.sluice.itests.pipestream.peer.Wire;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each failure names its cause, exits with other than 0, and leaves no file. */
class FailuresTest extends InScratchFolder {

  @BeforeEach
  void writeInput() throws IOException {
    write("in", lines(1000));
  }

  private void assertFails(Run run, int code, String... words) throws IOException {
    assertThat(run.expectExit(code).messages()).contains(words).doesNotContain("Exception");
    assertNoOutput();
  }

  @Test
  void failedStep() throws IOException {
    assertFails(
        call("pipe in split:lines,size=1KiB gunzip join out --workers local"),
        1,
        "in: part ",
        "gzip");
  }

  @Test
  void unreachableWorker() throws IOException {
    String free = Ports.freeUdp();
    assertFails(
        call("pipe in split:lines gzip join out --workers " + free),
        1,
        free,
        "nothing is listening");
  }

  @Test
  void untrustedCertificate() throws IOException {
    Run stranger = sluice.warmWorker("--home", "elsewhere");
    assertFails(
        call("pipe in split:lines gzip join out --workers " + stranger.address()),
        1,
        "certificate is not trusted");
  }

  @Test
  void commandFromACaller() throws IOException {
    assertFails(
        sluice.call(
            "pipe", "in", "exec:touch outrage", "out", "--workers", sluice.warmWorker().address()),
        2,
        "--step NAME=COMMAND");
  }

  @Test
  void fullDisk() throws IOException {
    assertFails(call("pipe in split:lines gzip join /dev/full"), 1, "/dev/full", "space");
  }

  @Test
  void ctrlC() throws IOException {
    Run run = start("pipe - split:lines,size=1KiB gzip join out --workers local");
    run.stdin().write(lines(1000));
    run.stdin().flush();
    run.awaitThat(
        () -> {
          try (Stream<Path> files = Files.list(folder)) {
            return files.anyMatch(file -> file.getFileName().toString().startsWith("."));
          }
        });
    // A build that runs in the background passes an ignored SIGINT on to all its children.
    assertFails(run.signal("INT").signal("TERM"), 1, "interrupted");
  }

  @Test
  void wrongChecksum() throws Exception {
    String address = Ports.freeUdp();
    Run run = begin("pipe pipestream://" + address + "/default out").awaitMessage("listening");
    try (PlainPeer peer = PlainPeer.connect(address, sluice.home().resolve("keys"))) {
      peer.negotiate(Wire.capabilities(0));
      peer.stream(Wire.entity(1, "damaged", "checksum", new byte[32]));
      assertFails(run, 1, "checksum");
    }
  }

  @Test
  void misspeltStep() throws IOException {
    assertFails(
        call("pipe in gzpi out"), 2, "step \"gzpi\" is not installed; did you mean \"gzip\"?");
  }
}
