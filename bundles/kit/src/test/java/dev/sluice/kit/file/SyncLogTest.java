package dev.sluice.kit.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SyncLogTest {
  @Property(seed = "29", tries = 40)
  void logThatIsCutAnywhereHasSomeStartOfItsChanges(
      @ForAll @Size(min = 1, max = 5) List<String> states, @ForAll short cut) throws IOException {
    Path folder = Files.createTempDirectory(Files.createDirectories(Path.of("target")), "log");
    var key = new SyncLog.Key("/a\tb", "c\nd%");
    byte[] written;
    try (var log = new SyncLog(folder, "")) {
      states.forEach(state -> log.setState(key, state));
      written = Files.readAllBytes(log.draft(""));
    }
    byte[] left = Arrays.copyOf(written, Math.floorMod(cut, written.length + 1));
    int whole = (int) IntStream.range(0, left.length).filter(i -> left[i] == '\n').count() - 1;
    try (Stream<Path> files = Files.list(folder)) {
      Files.write(files.findAny().orElseThrow(), left);
    }
    try (var log = new SyncLog(folder, "")) {
      assertThat(log.states(key.source()))
          .isEqualTo(whole < 1 ? Map.of() : Map.of(key.file(), states.get(whole - 1)));
      log.add(key, "out");
    }
    try (var log = new SyncLog(folder, "")) {
      assertThat(log.outputs(key)).containsExactly("out");
    }
  }

  @Test
  void secondHolderAndALaterVersionAreRefused(@TempDir Path folder) throws IOException {
    Path file;
    try (var log = new SyncLog(folder, "")) {
      file = log.draft("");
      assertThatThrownBy(() -> new SyncLog(folder, "")).hasMessageContaining("another job");
    }
    Files.writeString(file, "sluice-sync 2\n");
    assertThatThrownBy(() -> new SyncLog(folder, "")).hasMessageContaining("a later Sluice");
  }
}
