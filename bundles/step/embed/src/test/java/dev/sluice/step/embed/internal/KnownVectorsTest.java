package dev.sluice.step.embed.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class KnownVectorsTest {
  @TempDir Path folder;

  private static float[] vector(int text) {
    var vector = new float[MiniLm.SIZE];
    Arrays.fill(vector, text);
    return vector;
  }

  private Path filled(int texts, int capacity) {
    Path file = folder.resolve("data/vectors-" + texts);
    var known = new KnownVectors(file, capacity);
    for (int text = 0; text < texts; text++) {
      known.keep("text " + text, vector(text));
    }
    return file;
  }

  @Test
  void laterProcessFindsTheLatestAndTheFileStopsGrowing() throws IOException {
    Path file = filled(50, 10);
    assertThat(file).hasSize(Files.size(filled(10, 10)));
    var known = new KnownVectors(file, 10);
    assertThat(known.find("text 49")).contains(vector(49));
    assertThat(known.find("text 40")).contains(vector(40));
    assertThat(known.find("text 39")).isEmpty();
    assertThat(known.find("Text 49")).isEmpty();
  }

  @Test
  void damagedFileNeverGivesAWrongVectorAndIsUsedAgain() throws IOException {
    Path file = filled(10, 10);
    byte[] whole = Files.readAllBytes(file);
    var random = new Random(29);
    for (int trial = 0; trial < 200; trial++) {
      byte[] damaged =
          Arrays.copyOf(whole, trial % 4 == 0 ? 1 + random.nextInt(9000) : whole.length);
      for (int i = 0; i < 20; i++) {
        damaged[random.nextInt(Math.min(damaged.length, i % 2 == 0 ? 340 : whole.length))] =
            (byte) random.nextInt();
      }
      Files.write(file, damaged);
      var known = new KnownVectors(file, 10);
      for (int text = 0; text < 10; text++) {
        assertThat(known.find("text " + text).orElse(vector(text))).isEqualTo(vector(text));
      }
      known.keep("new", vector(99));
      assertThat(known.find("new")).contains(vector(99));
    }
  }

  @Test
  void fileThatIsDeletedStartsAnew() throws IOException {
    Path file = filled(1, 10);
    var known = new KnownVectors(file, 10);
    assertThat(known.find("text 0")).isPresent();
    Files.delete(file);
    assertThat(known.find("text 0")).isEmpty();
    known.keep("text 0", vector(0));
    assertThat(new KnownVectors(file, 10).find("text 0")).isPresent();
  }

  @Test
  void fileThatCannotBeWrittenOnlyForgets() throws IOException {
    var known = new KnownVectors(Files.createFile(folder.resolve("a")).resolve("b"), 10);
    known.keep("text", vector(1));
    assertThat(known.find("text")).isEmpty();
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void fileIsItsOwnersAlone() throws IOException {
    assertThat(Files.getPosixFilePermissions(filled(1, 10)))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }
}
