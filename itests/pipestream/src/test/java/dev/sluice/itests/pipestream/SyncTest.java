package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.attribute.PosixFilePermissions.fromString;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code --sync}, into each sink on this machine. */
class SyncTest extends InScratchFolder {
  private static final String STEPS = " split:all text split:passages,size=40 ";

  private void save(String name, String text) throws IOException {
    write(name, text.getBytes(UTF_8));
  }

  private Run sync(String source, String sink) throws IOException {
    return call("pipe " + source + STEPS + sink + " --sync --policy lenient --joblog log");
  }

  /** The files that the latest job has run a step on. */
  private List<String> attempted() throws IOException {
    return Files.readAllLines(folder.resolve("log")).stream()
        .map(line -> line.replaceFirst(".*?\"name\": ?\"([^\"]*)\".*", "$1"))
        .distinct()
        .sorted()
        .toList();
  }

  /** Each entry of a sink. All the texts of these tests have the word {@code otter}. */
  private List<String> content(String sink) throws IOException {
    Path path = folder.resolve(sink.replaceFirst(".*:", ""));
    if (sink.startsWith("index:")) {
      return call("search " + sink + " otter --json --limit 10000")
          .expectExit(0)
          .output()
          .lines()
          .map(hit -> hit.replaceFirst(",\"score\".*", ""))
          .sorted()
          .toList();
    }
    if (sink.startsWith("jsonl:")) {
      return Files.readAllLines(path).stream().sorted().toList();
    }
    var entries = new ArrayList<String>();
    try (Stream<Path> all = Files.walk(path)) {
      for (Path file :
          all.filter(one -> !one.toString().endsWith(".sync")).sorted().skip(1).toList()) {
        entries.add(
            path.relativize(file) + (Files.isDirectory(file) ? "" : Files.readString(file)));
      }
    }
    return entries;
  }

  @ParameterizedTest
  @ValueSource(strings = {"index:out", "jsonl:out", "out"})
  void onlyTheChangesRunAndOnlyWhatVanishedGoes(String sink) throws IOException {
    save("kb/same.txt", "otter same");
    save("kb/long.txt", "otter first, in many words.\n\notter second, in many words.");
    save("kb/sub/gone.txt", "otter gone");
    save("kb/bad.txt", "otter once good");
    save("other/same.txt", "otter other");
    sync("kb", sink).expectExit(0);
    sync("other", sink).expectExit(0);

    save("kb/same.txt", "otter same");
    save("kb/long.txt", "otter short");
    save("kb/bad.txt", "\177ELF");
    Files.delete(folder.resolve("kb/sub/gone.txt"));
    assertThat(sync("kb", sink).expectExit(3).messages())
        .contains("bad.txt: it is a program", "1 removed");
    assertThat(attempted()).containsExactly("bad.txt", "long.txt");
    List<String> after = content(sink);
    assertThat(after).hasSize(3).asString().contains("otter same", "otter short", "otter other");

    assertThat(sync("./kb/", sink).expectExit(3).messages()).contains("bad.txt: it is a program");
    assertThat(attempted()).isEmpty();

    // Links that lead nowhere stand for a file that cannot be read, and a disk that is gone.
    Files.move(folder.resolve("kb"), folder.resolve("away"));
    Files.createDirectory(folder.resolve("kb"));
    assertThat(sync("kb", sink).expectExit(1).messages()).contains("nothing was removed");
    for (String name : List.of("same.txt", "long.txt")) {
      Files.createSymbolicLink(folder.resolve("kb/" + name), Path.of("nowhere"));
    }
    assertThat(sync("kb", sink).expectExit(3).messages()).contains("same.txt", "long.txt");
    assertThat(content(sink)).isEqualTo(after);

    call("pipe other exec:rev " + sink + " --sync").expectExit(0);
    assertThat(content(sink)).asString().contains("otter same").doesNotContain("otter other");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void diskBelowTheSourceThatIsNotMountedKeepsItsResults() throws IOException {
    syncDiskAndUnmountIt("memos/b.txt", "same.txt");

    Path stray = folder.resolve("kb/share/same.txt");
    save("kb/share/same.txt", "otter in every folder");
    assertThat(sync("kb", "index:idx").expectExit(3).messages())
        .contains("the disk at share is not mounted", "1 file stay", "0 removed");
    assertThat(content("index:idx")).hasSize(3);

    Files.delete(stray);
    Files.delete(stray.getParent());
    assertThat(sync("kb", "index:idx").expectExit(0).messages()).contains("2 removed");
    assertThat(content("index:idx")).singleElement().asString().contains("otter here");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void diskThatWasCopiedToItsMountPointHasBeenGivenUp() throws IOException {
    syncDiskAndUnmountIt("b.txt", "c.txt", "d.txt");

    save("kb/share/b.txt", "otter there");
    save("kb/share/c.txt", "otter there");

    sync("kb", "index:idx").expectExit(0);
    assertThat(content("index:idx")).hasSize(3);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void litterInABareMountPointIsNoCopyOfItsDisk() throws IOException {
    syncDiskAndUnmountIt(".DS_Store", "Thumbs.db", "thesis.txt");

    save("kb/share/.DS_Store", "litter");
    save("kb/share/Thumbs.db", "litter");

    assertThat(sync("kb", "index:idx").expectExit(3).messages()).contains("0 removed");
  }

  @Test
  void sourceThatHasOnlyLitterLeftRemovesNothing() throws IOException {
    save("kb/.DS_Store", "litter");
    save("kb/a.txt", "otter");
    call("pipe kb out --sync").expectExit(0);

    Files.delete(folder.resolve("kb/a.txt"));
    assertThat(call("pipe kb out --sync").expectExit(1).messages()).contains("lost all its files");
    assertThat(folder.resolve("out/a.txt")).exists();

    save("kb/b.txt", "otter");
    assertThat(call("pipe kb out --sync").expectExit(0).messages()).contains("1 removed");
  }

  /** A link to another file system stands for the mounted disk. */
  private void syncDiskAndUnmountIt(String... files) throws IOException {
    Path disk = Files.createTempDirectory(Path.of("/dev/shm"), "sluice-test-");
    try {
      save("kb/a.txt", "otter here");
      Path share = Files.createSymbolicLink(folder.resolve("kb/share"), disk);
      for (String file : files) {
        Files.createDirectories(disk.resolve(file).getParent());
        Files.writeString(disk.resolve(file), "otter there");
      }
      sync("kb", "index:idx").expectExit(0);
      Files.delete(share);
    } finally {
      try (Stream<Path> made = Files.walk(disk)) {
        made.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
      }
    }
  }

  @Test
  void fileThatACommandHasFailedOnIsTriedAgain() throws IOException {
    save("kb/a.txt", "otter");
    Files.writeString(folder.resolve("step"), "#!/bin/sh\ntest -e ready && cat\n");
    Files.setPosixFilePermissions(folder.resolve("step"), fromString("rwx------"));
    call("pipe kb exec:./step kb/out --sync").expectExit(3);
    save("ready", "");
    call("pipe kb exec:./step kb/out --sync").expectExit(0);
    Files.delete(folder.resolve("kb/out/a.txt"));
    call("pipe kb exec:./step kb/out --sync").expectExit(0);
    assertThat(content("kb/out")).containsExactly("a.txtotter");
  }

  @Test
  void indexInsideItsSourceIsNoInput() throws IOException {
    save("kb/a.txt", "otter");
    sync("kb", "index:kb/idx").expectExit(0);
    assertThat(sync("kb", "index:kb/idx").expectExit(0).messages()).contains("1 file unchanged");
  }

  @Test
  void whatItCannotKeepInStepIsRefused() throws IOException {
    save("kb/a.txt", "otter");
    for (String line :
        List.of("kb -", "- out", "kb kb", "kb join out", "kb out --resume", "kb jsonl:-")) {
      assertThat(call("pipe " + line + " --sync").expectExit(2).messages()).contains("--sync");
    }
  }

  @Test
  void everyRunNamesTheFileThatAnothersNameHides() throws IOException {
    sluice
        .shell("mkdir kb; echo otter | tee kb/$(printf 'caf\\303\\251') kb/$(printf 'caf\\351')")
        .finish()
        .expectExit(0);
    for (int run = 0; run < 2; run++) {
      assertThat(sync("kb", "index:idx").expectExit(3).messages()).contains("reads the same");
    }
  }

  @Test
  void printedLinesKeepTheirOrigins() throws IOException {
    save("a.txt", "otter");
    sluice
        .shell("mkdir kb; tar cf kb/jan.tar a.txt; tar cf kb/feb.tar a.txt")
        .finish()
        .expectExit(0);
    assertThat(call("pipe kb split:all text jsonl:-").expectExit(0).output())
        .contains("\"origin\":\"jan.tar/a.txt\"", "\"origin\":\"feb.tar/a.txt\"");
  }

  @Tag("interop")
  @ParameterizedTest
  @ValueSource(strings = {"index:", "jsonl:", ""})
  void afterAnyChangesAndKillsTheSinkEqualsAFreshOne(String scheme) throws IOException {
    var random = new Random(29 + scheme.length());
    var files = new ArrayList<Path>();
    int killed = 0;
    for (int round = 0; round < 6; round++) {
      for (int i = 0; i < 60; i++) {
        change(files, "kb/d" + random.nextInt(4) + "/f" + round + "x" + i, random);
      }
      Files.deleteIfExists(folder.resolve("log"));
      int attempts = 1 + random.nextInt(150);
      Run job = start("pipe kb" + STEPS + scheme + "out --sync --policy lenient --joblog log");
      job.awaitThat(() -> !job.process().isAlive() || logged() >= attempts);
      killed += job.process().isAlive() ? 1 : 0;
      job.kill();
      if (round % 2 == 1) {
        int code = sync("kb", scheme + "fresh" + round).exitCode();
        // Only a process that is younger than the killed one sweeps up its drafts.
        run("pipe kb" + STEPS + scheme + "out --sync --policy lenient").expectExit(code);
        assertThat(content(scheme + "out"))
            .isNotEmpty()
            .isEqualTo(content(scheme + "fresh" + round));
      }
    }
    assertThat(killed).isPositive();
  }

  private int logged() throws IOException {
    return Files.exists(folder.resolve("log"))
        ? Files.readAllLines(folder.resolve("log")).size()
        : 0;
  }

  /** Adds a file of this name, or changes, renames or deletes one that is there. */
  private void change(List<Path> files, String stem, Random random) throws IOException {
    int kind = files.size() < 20 ? 0 : random.nextInt(5);
    Path file = kind < 2 ? folder.resolve(stem) : files.remove(random.nextInt(files.size()));
    Files.createDirectories(folder.resolve(stem).getParent());
    if (kind == 4) {
      Files.delete(file);
    } else if (kind == 3) {
      files.add(Files.move(file, folder.resolve(stem)));
    } else {
      byte[] text =
          ("otter " + random.nextLong() + ".\n\n").repeat(random.nextInt(9)).getBytes(UTF_8);
      String entry = "e" + random.nextInt(Integer.MAX_VALUE);
      files.add(
          Files.write(
              file,
              switch (random.nextInt(8)) {
                case 0 ->
                    Samples.zip(
                        Map.of(entry + ".txt", text, entry + ".exe", "\177ELF".getBytes(UTF_8)));
                case 1 -> "\177ELF".getBytes(UTF_8);
                default -> text;
              }));
    }
  }
}
