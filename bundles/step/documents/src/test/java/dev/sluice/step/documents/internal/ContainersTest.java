package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.junit.jupiter.api.Test;

class ContainersTest extends Documents {
  private static final String PDF = "%PDF-1.4\n1 0 obj <<>> endobj\n";

  /**
   * As for {@link #zip}. A text that starts with {@code =} is a hard link to the name after that.
   */
  private static byte[] tar(Object... files) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var tar = new TarArchiveOutputStream(bytes)) {
      for (int i = 0; i < files.length; i += 2) {
        boolean isLink = files[i + 1] instanceof String text && text.startsWith("=");
        byte[] content =
            files[i + 1] instanceof String text ? text.getBytes(UTF_8) : (byte[]) files[i + 1];
        var entry =
            new TarArchiveEntry(
                (String) files[i], isLink ? TarConstants.LF_LINK : TarConstants.LF_NORMAL);
        entry.setLinkName(isLink ? ((String) files[i + 1]).substring(1) : "");
        entry.setSize(isLink ? 0 : content.length);
        tar.putArchiveEntry(entry);
        tar.write(content, 0, (int) entry.getSize());
        tar.closeArchiveEntry();
      }
    }
    return bytes.toByteArray();
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var out = new GZIPOutputStream(bytes)) {
      out.write(plain);
    }
    return bytes.toByteArray();
  }

  @Test
  void containerIsNotTakenForThePdfInIt() throws IOException {
    assertThatThrownBy(() -> text("text", tar("a.pdf", PDF))).hasMessageContaining("a tar archive");
    Metadata named = Metadata.named("a");
    assertThat(DocumentType.of("PK\003\004 a.pdf" + PDF, named)).isEqualTo(DocumentType.ZIP);
    assertThat(DocumentType.of("!<arch>\na.pdf/ " + PDF, named)).isEqualTo(DocumentType.ARCHIVE);
    assertThat(DocumentType.of("\037\213\010\0\0" + PDF, named)).isEqualTo(DocumentType.COMPRESSED);
    assertThat(DocumentType.of("MIME-Version: 1.0\n\n" + PDF, named)).isEqualTo(DocumentType.MAIL);
  }

  @Test
  void everyDocumentComesOutOfMixedContainersAndAnOfficeDocumentWhole() throws IOException {
    byte[] odt = zip("mimetype", "application/vnd.oasis.opendocument.text");
    byte[] inner = gzip(tar("b.txt.gz", gzip("two".getBytes(UTF_8)), "c.odt", odt));
    List<byte[]> parts = run("split:all", "strict", zip("a.txt", "one", "d/e.tgz", inner));
    assertThat(parts).containsExactly("one".getBytes(UTF_8), "two".getBytes(UTF_8), odt);
    assertThat(described).map(Metadata::name).containsExactly("a.txt", "b.txt", "c.odt");
    assertThat(described)
        .map(Origin::path)
        .containsExactly("in/a.txt", "in/d/e.tgz/b.txt.gz", "in/d/e.tgz/c.odt");
    assertThat(text("split:all,include=*.txt", zip("a.png", "", "e.tgz", inner))).isEqualTo("two");
  }

  @Test
  void whatHoldsNothingPassesUnderItsOwnName() {
    assertThat(text("split:all", "words".getBytes(UTF_8))).isEqualTo("words");
    assertThat(described).map(Metadata::name).containsExactly("in");
  }

  @Test
  void damagedContainerIsNamedAndItsNeighboursGoOn() throws IOException {
    byte[] cut = Arrays.copyOf(gzip(new byte[9999]), 20);
    byte[] all = tar("a.zip", "PK\003\004cut", "b.gz", cut, "c.txt", "fine");
    assertThat(run("split:all", "lenient", all)).containsExactly("fine".getBytes(UTF_8));
    assertThat(String.join("\n", missing)).contains("a.zip: it is not a whole zip", "truncated");
    assertThatThrownBy(() -> text("split:all", all)).hasMessageContaining("a.zip");
  }

  @Test
  void limitsHoldAcrossMixedContainers() throws IOException {
    byte[] zeros = gzip(new byte[40 << 20]);
    assertThatThrownBy(
            () -> text("split:all join:count", tar("a.gz", zeros, "b.zip", zip("c.gz", zeros))))
        .hasMessageContaining("zip bomb");
    assertThatThrownBy(() -> text("split:all,max-size=1MiB", zeros))
        .hasMessageContaining("max-size");
    byte[] two = zip("a", "", "b", "");
    assertThatThrownBy(() -> text("split:all,entries=5", tar("a.zip", two, "b.zip", two)))
        .hasMessageContaining("more than 5 files");
    byte[] deep = two;
    for (int i = 0; i < 8; i++) {
      deep = gzip(tar("a", deep));
    }
    byte[] tooDeep = deep;
    assertThatThrownBy(() -> text("split:all", tooDeep)).hasMessageContaining("16 containers deep");
  }

  @Test
  void hardLinkGivesItsFileAgainAlsoIfThatWasLeftOut() throws IOException {
    byte[] archive = tar("./a.txt", "one", "x", new byte[700], "b.csv", "=a.txt", "c.csv", "=gone");
    assertThat(text("split:tar,include=*.csv", archive)).isEqualTo("one");
    assertThat(omissions).contains(new Omission("hard link", "in/c.csv"));
  }

  @Test
  void hardLinksCannotMultiplyAFileWithoutEnd() throws IOException {
    var files = new ArrayList<Object>(List.of("a", new byte[1 << 20]));
    IntStream.range(0, 200).forEach(i -> files.addAll(List.of("link" + i, "=a")));
    assertThatThrownBy(() -> text("split:tar join:count", tar(files.toArray())))
        .hasMessageContaining("zip bomb");
  }

  @Test
  void attributeFilesOfMacOsAreLeftOutOfATar() throws IOException {
    assertThat(text("split:tar,include=*.csv", tar("d/._a.csv", "\0\5\26\7", "d/a.csv", "1,2")))
        .isEqualTo("1,2");
    assertThat(omissions).containsExactly(new Omission("macOS attribute file", "in/d/._a.csv"));
  }
}
