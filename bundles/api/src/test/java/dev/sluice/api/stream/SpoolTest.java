package dev.sluice.api.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpoolTest {
  private static final Path FOLDER = Path.of("target", "spool");

  @Property(seed = "1")
  void anyChunksComeBackUnderAnyBudgetAndCredit(
      @ForAll @Size(max = 12) List<@Size(max = 40) byte[]> chunks,
      @ForAll @IntRange(max = 900) int budget,
      @ForAll @IntRange(min = 1, max = 50) int credit) {
    var spooler = new Spooler(budget, FOLDER, 1 << 20);
    var expected = new ByteArrayOutputStream();
    try (Spool spool = spooler.create()) {
      chunks.forEach(expected::writeBytes);
      chunks.forEach(chunk -> spool.append(ByteBuffer.wrap(chunk)));
      assertThat(spooler.bytesInMemory()).isLessThanOrEqualTo(budget);
      for (int pass = 0; pass < 2; pass++) {
        ByteStream stream = spool.open(Metadata.named("s"));
        ByteBuffer all = ByteBuffer.allocate(expected.size());
        for (var next = stream.read(credit).join();
            next.isPresent();
            next = stream.read(credit).join()) {
          assertThat(next.get().remaining()).isBetween(1, credit);
          all.put(next.get());
        }
        assertThat(all.array()).isEqualTo(expected.toByteArray());
      }
    }
    assertThat(spooler.bytesInMemory() + spooler.bytesOnDisk()).isZero();
  }

  @Test
  void quotaRefusesAndKeepsNothing(@TempDir Path folder) {
    var spooler = new Spooler(0, folder, 10);
    assertThatThrownBy(
            () -> Async.await(spooler.collect(ByteStreams.of(Metadata.named("s"), new byte[11]))))
        .hasMessageContaining("sluice.spool.quota");
    assertThat(spooler.bytesOnDisk()).isZero();
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void diskThatTakesNothingIsAnOutage(@TempDir Path folder) throws IOException {
    var spooler = new Spooler(0, Files.createFile(folder.resolve("in the way")), 10);
    assertThatThrownBy(() -> spooler.create().append(ByteBuffer.allocate(1)))
        .isInstanceOf(OutageException.class);
    assertThat(spooler.bytesOnDisk()).isZero();
  }
}
