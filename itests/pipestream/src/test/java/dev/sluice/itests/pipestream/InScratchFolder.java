package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A folder to run {@code ./sluice} in. */
abstract class InScratchFolder {
  Path folder;
  Sluice sluice;

  @BeforeEach
  void makeHarness() {
    // A test that sets a variable of its own needs a JVM of its own.
    sluice = Sluice.shared(Map.of("SLUICE_EMBED_KEY", "sesame"));
    folder = sluice.folder();
  }

  @AfterEach
  void killWhatIsLeft() {
    sluice.close();
  }

  /** Runs a command whose arguments have no spaces. */
  Run run(String line) {
    return sluice.run(line.split(" ", -1));
  }

  /** The same, in a JVM that has run others. */
  Run call(String line) {
    return sluice.call(line.split(" ", -1));
  }

  Run begin(String line) {
    return sluice.begin(line.split(" ", -1));
  }

  Run start(String line) {
    return sluice.start(line.split(" ", -1));
  }

  byte[] write(String name, byte[] bytes) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.write(folder.resolve(name), bytes);
    return bytes;
  }

  static byte[] lines(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> "line " + i + "\n")
        .collect(Collectors.joining())
        .getBytes(UTF_8);
  }

  static byte[] noise(int length) {
    var bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  /** By the system's gunzip. */
  byte[] gunzip(String name) {
    return sluice.shell("gunzip < '" + name + "'").finish().expectExit(0).stdout();
  }

  void assertNoOutput() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files.map(file -> file.getFileName().toString()))
          .noneMatch(name -> name.contains("out") || name.startsWith("."));
    }
  }
}
