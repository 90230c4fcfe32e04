package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchivesTest extends Documents {

  @Test
  void zipGivesItsFilesInOrderAndGoesTogetherAgain() throws IOException {
    byte[] archive = zip("d/", "", "d/ü.txt", "one", "b\\c.TXT", "two");
    assertThat(text("split:zip", archive)).isEqualTo("one|two");
    assertThat(described).extracting(Metadata::name).containsExactly("d/ü.txt", "b/c.TXT");
    try (var again =
        new ZipInputStream(
            new ByteArrayInputStream(
                run("split:zip label,name=x.txt join:zip", "strict", archive).get(0)))) {
      assertThat(List.of(again.getNextEntry().getName(), again.getNextEntry().getName()))
          .containsExactly("x.txt", "x-2.txt");
      assertThat(again.readAllBytes()).asString(UTF_8).isEqualTo("two");
    }
  }

  @Test
  void joinsReduce() throws IOException {
    byte[] archive = zip("a", "1 2\r\n", "b", "-0.5\n\n", "c", "");
    assertThat(text("split:zip join:sum", archive)).isEqualTo("2.5\n");
    assertThat(text("split:zip join:count", archive)).isEqualTo("3\n");
    assertThat(text("split:zip join:count,of=lines", archive)).isEqualTo("3\n");
    assertThatThrownBy(() -> text("split:zip join:sum", zip("a", "1,5")))
        .hasMessageContaining("not \"1,5\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"../up", "a/../../up", "/etc/passwd", "..\\up", "C:\\up"})
  void nameThatLeadsOutRefusesTheArchiveBeforeAnyPart(String name) {
    assertThatThrownBy(() -> text("split:zip", zip("fine", "", name, "")))
        .hasMessageContaining("leads out");
    assertThat(described).isEmpty();
  }

  @Test
  void bombIsRefusedAlsoWhenNestedOrLying() throws IOException {
    assertThatThrownBy(() -> text("split:zip", zip("zeros", new byte[65 << 20])))
        .hasMessageContaining("zip bomb");
    byte[] inner = zip("zeros", new byte[40 << 20]);
    assertThatThrownBy(() -> text("split:zip split:zip", zip("a.zip", inner, "b.zip", inner)))
        .hasMessageContainingAll(".zip", "zip bomb");
    ByteBuffer fields = ByteBuffer.wrap(inner).order(ByteOrder.LITTLE_ENDIAN);
    fields.putInt(fields.getInt(inner.length - 6) + 24, 10);
    assertThatThrownBy(() -> text("split:zip", inner))
        .hasMessageContaining("zeros: it does not have the size");
    assertThatThrownBy(() -> text("split:zip,entries=1", zip("a", "", "b", "")))
        .hasMessageContaining("more than 1 files");
  }

  @Test
  void archiveOfTheSystemsTarIsReadAndACutOneIsNot(@TempDir Path folder) throws Exception {
    String longName = "n".repeat(150);
    Files.writeString(Files.createDirectories(folder.resolve("d")).resolve(longName), "one");
    Files.writeString(folder.resolve("two"), "two");
    Files.createSymbolicLink(folder.resolve("link"), Path.of("two"));
    byte[] tar =
        new ProcessBuilder("tar", "cf", "-", "./d", "link", "two")
            .directory(folder.toFile())
            .start()
            .getInputStream()
            .readAllBytes();
    assertThat(text("split:tar", tar)).isEqualTo("one|two");
    assertThat(described).extracting(Metadata::name).containsExactly("d/" + longName, "two");
    for (int length : new int[] {0, 512, 2049, 2560}) {
      assertThatThrownBy(() -> text("split:tar join", Arrays.copyOf(tar, length)))
          .isInstanceOf(StreamException.class);
    }
    assertThatThrownBy(() -> text("split:tar,max-size=2", tar)).hasMessageContaining("max-size");
    assertThatThrownBy(() -> text("split:zip", tar)).hasMessageContaining("not a whole zip");
  }

  @Test
  void dataPastTheEndOfATarIsListed() {
    var step = new SplitTarStep(spooler);
    Split split = step.configure(Options.parse(step.options(), Map.of(), Path.of("")));
    var bytes = new byte[10_240 + 3];
    for (byte last : new byte[] {0, 'x'}) {
      bytes[bytes.length - 1] = last;
      Parts parts = split.split(ByteStreams.of(Metadata.named("a.tar"), bytes));
      assertThat(Async.await(parts.next())).isEmpty();
      assertThat(parts.omissions())
          .isEqualTo(last == 0 ? List.of() : List.of(new Omission("unreadable tail", "a.tar")));
    }
  }
}
