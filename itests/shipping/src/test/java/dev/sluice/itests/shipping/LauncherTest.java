package dev.sluice.itests.shipping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LauncherTest {
  @TempDir Path folder;

  /** Puts a script in the place of one of the system's programs. */
  private void replace(Sluice sluice, String program, String script) throws IOException {
    Path bin = Files.createDirectories(folder.resolve("bin"));
    assertThat(
            Files.writeString(bin.resolve(program), "#!/bin/sh\n" + script + "\n")
                .toFile()
                .setExecutable(true))
        .isTrue();
    sluice.env("PATH", bin + ":" + System.getenv("PATH"));
  }

  @ParameterizedTest
  @CsvSource({"2, 32, Serial", "64, 128, Parallel"})
  void heapFollowsTheCoresThatTheJvmSeesAndStaysSmall(int cores, int youngMib, String collector)
      throws IOException {
    try (var sluice = new Sluice(folder)) {
      replace(sluice, "nproc", "echo 64");
      sluice.env(
          "SLUICE_JAVA_OPTS", "-XX:+PrintCommandLineFlags -XX:ActiveProcessorCount=" + cores);

      assertThat(sluice.run("--version").expectExit(0).messages())
          .contains("-XX:MaxNewSize=" + (youngMib << 20), "-XX:+Use" + collector + "GC");
    }
  }

  @Test
  void nativeLibrariesLoadThoughNothingCanBeWrittenToTheTemporaryFolder() throws IOException {
    Files.writeString(folder.resolve("notes.txt"), "badger\n");
    try (var sluice = new Sluice(folder)) {
      // Modes do not stop root, but nobody can write below a file.
      sluice.env("SLUICE_JAVA_OPTS", "-Djava.io.tmpdir=notes.txt/tmp");

      sluice
          .run("pipe notes.txt split:lines grep:badger join index:i --workers local".split(" ", -1))
          .expectExit(0);

      assertThat(sluice.home().resolve("data/tmp")).isEmptyDirectory();
    }
  }

  @Test
  void temporaryFolderThatRunsNoCodeGivesWayToTheHome() throws IOException {
    try (var sluice = new Sluice(folder)) {
      // As under noexec, no file becomes executable.
      replace(sluice, "chmod", "true");
      sluice.env("SLUICE_JAVA_OPTS", "-XshowSettings:properties");

      assertThat(sluice.run("--home", "other", "--version").expectExit(0).messages())
          .containsPattern("java.io.tmpdir = /.*/other/data/tmp");
    }
  }
}
