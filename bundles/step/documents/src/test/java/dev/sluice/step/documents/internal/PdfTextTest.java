package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.Attribute;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Optional;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs in a heap of 256 MiB, where the limits are lowest. */
class PdfTextTest extends Documents {
  private static final String BY_PAGE = "split:pages text join";
  private static final String WORD = "BT /F 12 Tf 50 700 Td (otter) Tj ET ";

  /** One page with more entries, whose objects are numbered from 4. The first is its content. */
  private static byte[] pdf(String catalog, String page, String... objects) {
    var pdf =
        new StringBuilder(
            """
            %%PDF-1.5
            1 0 obj <</Type/Catalog/Pages 2 0 R %s>> endobj
            2 0 obj <</Type/Pages/Count 1/Kids[3 0 R]>> endobj
            3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R
            /Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>
            /XObject<</X 5 0 R>>>> %s>> endobj
            """
                .formatted(catalog, page));
    for (int i = 0; i < objects.length; i++) {
      pdf.append(4 + i).append(" 0 obj ").append(objects[i]).append(" endobj\n");
    }
    return pdf.append("trailer <</Root 1 0 R>>\n%%EOF\n").toString().getBytes(ISO_8859_1);
  }

  private static String stream(String entries, String bytes) {
    return "<</Length %d %s>> stream\n%s\nendstream".formatted(bytes.length(), entries, bytes);
  }

  private static String deflated(String piece, int times) throws IOException {
    var packed = new ByteArrayOutputStream();
    byte[] bytes = piece.getBytes(ISO_8859_1);
    var deflater = new Deflater(Deflater.BEST_SPEED);
    try (var out = new DeflaterOutputStream(packed, deflater)) {
      for (int i = 0; i < times; i++) {
        out.write(bytes);
      }
    } finally {
      deflater.end();
    }
    return packed.toString(ISO_8859_1);
  }

  private static String spaces(int mebibytes) throws IOException {
    return deflated(" ".repeat(1 << 20), mebibytes);
  }

  @ParameterizedTest
  @CsvSource({
    "'deliv-\nery of', 'delivery of'",
    "'in-\ncom-\nplete', 'incomplete'",
    "'DELIV-\nERY', 'DELIVERY'",
    "'Grö\u00AD\nße', 'Größe'",
    "'Anglo-\nSaxon', 'Anglo-Saxon'",
    "'e-\nmail', 'e-mail'",
    "'state-of-\nthe-art', 'state-of-the-art'",
    "'well-\nknown, Well-known', 'well-known, Well-known'",
    "'1990-\n1995 a -\nb', '1990-\n1995 a -\nb'"
  })
  void brokenWordIsRejoinedAndKeepsAHyphenOfItsOwn(String page, String mended) {
    assertThat(Hyphens.rejoin(page)).isEqualTo(mended);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1 0 0 1", "0 1 -1 0", "-1 0 0 -1", "0 -1 1 0", ".8 .6 -.6 .8"})
  void textReadsTheSameHoweverItAndItsPageAreTurned(String turn) {
    String content =
        turn + " 300 300 cm BT /F 12 Tf (late deliv-) Tj 0 -14 Td (ery) Tj 40 0 Td (of) Tj ET";
    for (int rotation = 0; rotation < 360; rotation += 90) {
      byte[] pdf = pdf("", "/Rotate " + rotation, stream("", content));
      assertThat(text("text", pdf)).isEqualTo("late delivery of\n");
      assertThat(text(BY_PAGE, pdf)).isEqualTo("late delivery of\n");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", BY_PAGE})
  void formValuesFollowTheirPage(String steps) {
    byte[] pdf =
        pdf(
            "/AcroForm<</Fields[5 0 R 7 0 R 8 0 R 9 0 R 10 0 R 11 0 R]>>",
            "/Annots[6 0 R 7 0 R 8 0 R 9 0 R 10 0 R <</Subtype/FreeText/Contents(typed)>>]",
            stream("", WORD),
            "<</FT/Tx/T(name)/V(Jane Roe)/Kids[6 0 R]>>",
            "<</Subtype/Widget/Parent 5 0 R/P 3 0 R>>",
            "<</Subtype/Widget/FT/Ch/T(land)/V(pl)/Opt[[(pe)(Peru)][(pl)(Poland)]]>>",
            "<</Subtype/Widget/FT/Btn/T(agreed)/V/Yes/AS/Yes>>",
            "<</Subtype/Widget/FT/Btn/T(refused)/V/Off>>",
            "<</Subtype/Widget/FT/Tx/T(password)/Ff 8192/V(secret)>>",
            "<</FT/Tx/T(unplaced)/V(stray)>>");
    assertThat(text(steps, pdf)).isEqualTo("otter\nJane Roe\nPoland\nagreed: Yes\ntyped\nstray\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", BY_PAGE})
  void streamThatInflatesPastTheHeapIsRefused(String steps) throws IOException {
    String huge = spaces(300);
    for (String content :
        new String[] {
          stream("/Filter/FlateDecode", huge),
          stream("/Filter[/FlateDecode/FlateDecode]", deflated(huge, 1))
        }) {
      assertThatThrownBy(() -> text(steps, pdf("", "", content)))
          .hasMessageContaining("inflates past the limit of 32 MiB");
    }
    byte[] inForm =
        pdf("", "", stream("", "/X Do"), stream("/Subtype/Form/Filter/FlateDecode", huge));
    assertThatThrownBy(() -> text(steps, inForm)).hasMessageContaining("inflates past");
  }

  @Test
  void pageOfManyStreamsIsJudgedAsAWhole() throws IOException {
    byte[] pdf =
        pdf(
            "",
            "/Contents[" + "4 0 R ".repeat(30) + "]",
            stream("/Filter/FlateDecode", spaces(10)));
    assertThatThrownBy(() -> text("text", pdf)).hasMessageContaining("a page of the PDF inflates");
  }

  @ParameterizedTest
  @CsvSource({"'(abcdefgh) Tj ', 100000 characters", "'q ', nests deeper"})
  void pageThatWouldFillTheHeapIsRefused(String piece, String limit) throws IOException {
    String content = deflated("BT /F 1 Tf " + piece.repeat(1_000_000), 1);
    assertThatThrownBy(() -> text("text", pdf("", "", stream("/Filter/FlateDecode", content))))
        .hasMessageContaining(limit);
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", BY_PAGE})
  void largePictureIsNoReasonToRefuse(String steps) throws IOException {
    String picture = stream("/Subtype/Image/Filter/FlateDecode", spaces(70));
    assertThat(text(steps, pdf("", "", stream("", WORD + "/X Do"), picture))).isEqualTo("otter\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", BY_PAGE})
  void aDamagedPageIsNotTakenForAnEmptyOne(String steps) {
    byte[] lacksAPage =
        new String(pdf("", "", stream("", WORD)), ISO_8859_1)
            .replace("/Count 1/Kids[3 0 R]", "/Count 2/Kids[3 0 R 9 0 R]")
            .getBytes(ISO_8859_1);
    assertThatThrownBy(() -> text(steps, lacksAPage)).hasMessageContaining("1 of its 2 pages");
    assertThatThrownBy(() -> text(steps, pdf("", "")))
        .hasMessageContaining("content of a page is missing");
    assertThatThrownBy(
            () -> text(steps, pdf("", "", stream("/Filter/FlateDecode", "x\234\377\377\377"))))
        .hasMessageContaining("does not inflate");
  }

  @Test
  void lineOfHebrewThatIsDrawnInPiecesComesInItsOrder() {
    String font =
        "/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier/Encoding/WinAnsiEncoding/ToUnicode 5 0 R>>>>>>";
    String letters =
        "begincmap/CMapName/H def 1 begincodespacerange<00><FF>endcodespacerange"
            + " 2 beginbfrange<20><39><0020><41><5B><05D0>endbfrange endcmap";
    String drawn = "BT /F 10 Tf 476 700 Td ( CBA) Tj -36 0 Td (12 FED) Tj -30 0 Td (HG) Tj ET";
    assertThat(text("text", pdf("", font, stream("", drawn), stream("", letters))))
        .isEqualTo("אבג דהו 12 זח\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", BY_PAGE})
  void scannedPageIsNamedAndABlankOneIsNot(String steps) {
    text(steps, pdf("", "", stream("", "/X Do"), stream("/Subtype/Image", "x")));
    assertThat(omissions)
        .containsExactly(new Omission("textless page", "in page 1 (text,ocr reads it)"));
    text(steps, pdf("", "", stream("", "q Q")));
    assertThat(omissions).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", BY_PAGE})
  void attachmentIsNamedUnlessSplitAllHasGivenIt(String steps) throws IOException {
    byte[] pdf =
        pdf(
            "/Names<</EmbeddedFiles 7 0 R>>",
            "/Annots[<</Subtype/FileAttachment/FS<</F(C:\\\\b.txt)/EF<</F 6 0 R>>>>>>]",
            stream("", WORD),
            stream("/Filter/FlateDecode", deflated("pelican", 1)),
            stream("", "heron"),
            "<</Kids[7 0 R]/Names[(a) <</F(a.txt)/EF<</F 5 0 R>>>>]>>");
    assertThat(text(steps, pdf)).isEqualTo("otter\n");
    assertThat(omissions).map(Omission::name).containsExactly("in/a.txt", "in/C:\\b.txt");
    assertThat(text("split:all " + steps, pdf)).isEqualTo("otter\n|pelican\n|heron\n");
    assertThat(omissions).isEmpty();
    assertThat(described).map(Origin::path).endsWith("in", "in/a.txt", "in/b.txt");
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", "split:pages text", "text split:passages"})
  void titleReachesEachResult(String steps) {
    String pdf = new String(pdf("", "", stream("", WORD), "<</Title( On\\notters )>>"), ISO_8859_1);
    text(steps, pdf.replace("/Root", "/Info 5 0 R/Root").getBytes(ISO_8859_1));
    assertThat(described).map(Attribute.TITLE::of).containsExactly(Optional.of("On otters"));
  }
}
