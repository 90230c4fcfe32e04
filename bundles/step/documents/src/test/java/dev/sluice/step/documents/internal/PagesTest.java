package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.font.PDType1Font;
import org.apache.pdfbox.pdmodel.font.Standard14Fonts;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class PagesTest extends Documents {

  /** Before PDFBox makes the first font here, and would scan the machine's. */
  @BeforeAll
  static void installFontMapper() throws ReflectiveOperationException {
    Class.forName(Pdfs.class.getName());
  }

  private static byte[] pdf(String... pages) throws IOException {

    var bytes = new ByteArrayOutputStream();
    try (var document = new PDDocument()) {
      for (String text : pages) {
        var page = new PDPage();
        document.addPage(page);
        try (var content = new PDPageContentStream(document, page)) {
          content.beginText();
          content.setFont(new PDType1Font(Standard14Fonts.FontName.HELVETICA), 12);
          content.newLineAtOffset(72, 700);
          content.showText(text);
          content.endText();
        }
      }
      document.save(bytes);
    }
    return bytes.toByteArray();
  }

  @Test
  void everyPageOfEveryDocumentGivesItsTextInOrder() throws IOException {
    byte[] archive = zip("a.pdf", pdf("one", "twö"), "b.PDF", pdf("three"));
    assertThat(text("split:zip split:pages text join join", archive))
        .isEqualTo("one\ntwö\nthree\n");
    assertThat(text("split:zip text join", archive)).isEqualTo("one\ntwö\nthree\n");
    described.clear();
    text("split:zip split:pages text split:passages", archive);
    assertThat(described.get(1).attributes())
        .containsAllEntriesOf(
            Map.of("document", "a.pdf", "page", "2", "passage", "1", "layer", "1"));
  }

  @Test
  void corruptPdfFailsAStrictJobAndIsAllThatALenientOneMisses() throws IOException {
    byte[] archive =
        zip("a.pdf", pdf("one"), "bad.pdf", Arrays.copyOf(pdf("two"), 90), "c.pdf", pdf("three"));
    String steps = "split:zip split:pages text join join";
    assertThatThrownBy(() -> text(steps, archive))
        .hasMessageStartingWith("bad.pdf: not a readable PDF");
    assertThat(run(steps, "lenient", archive).get(0)).asString(UTF_8).isEqualTo("one\nthree\n");
    assertThat(missing).singleElement().asString().startsWith("bad.pdf: ");
  }

  @Test
  void passagesEndAtTheBestBreakWithinTheirSize() {
    assertThat(
            text(
                "split:passages,size=24",
                "One two. Three\n\nFour five six. Seven eight nine".getBytes(UTF_8)))
        .isEqualTo("One two. Three\n\n|Four five six. |Seven eight nine");
  }

  @Property(seed = "1", tries = 40)
  void passagesLoseNothingAndCutNoCharacter(
      @ForAll @Size(max = 60) List<@IntRange(max = 5) Integer> picks) {
    String text =
        picks.stream()
            .map(List.of("a", " ", ". ", "\n", "😀", "€")::get)
            .collect(Collectors.joining());
    List<byte[]> passages = run("split:passages,size=16", "strict", text.getBytes(UTF_8));
    assertThat(passages).allMatch(passage -> passage.length <= 16);
    assertThat(
            passages.stream().map(bytes -> new String(bytes, UTF_8)).collect(Collectors.joining()))
        .isEqualTo(text);
  }
}
