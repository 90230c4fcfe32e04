package dev.sluice.step.office.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.apache.poi.ooxml.POIXMLDocument;
import org.apache.poi.xslf.usermodel.XMLSlideShow;
import org.apache.poi.xssf.usermodel.XSSFCellStyle;
import org.apache.poi.xssf.usermodel.XSSFRow;
import org.apache.poi.xssf.usermodel.XSSFSheet;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.apache.poi.xwpf.usermodel.XWPFDocument;
import org.apache.poi.xwpf.usermodel.XWPFParagraph;
import org.apache.poi.xwpf.usermodel.XWPFTableRow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.api.parallel.Resources;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs in a heap of 256 MiB, where the limits are lowest. */
class OfficeReaderTest {
  private static final String ODT = "application/vnd.oasis.opendocument.text";
  private static final String CONTENT =
      """
      <o:document-content xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
       xmlns:t="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
       xmlns:a="urn:oasis:names:tc:opendocument:xmlns:table:1.0">
      <o:body><o:text>%s</o:text></o:body></o:document-content>""";

  private final Spooler spooler = new Spooler(1 << 16, Path.of("target", "spool"), 1 << 28);

  private String text(byte[] document) {
    ByteStream text =
        new OfficeReader(spooler).apply(ByteStreams.of(Metadata.named("a"), document));
    try {
      return new String(Async.await(ByteStreams.readAll(text, 1 << 24)), UTF_8);
    } finally {
      assertThat(spooler.bytesInMemory() + spooler.bytesOnDisk()).isZero();
    }
  }

  private static byte[] saved(POIXMLDocument document) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (document) {
      document.write(bytes);
    }
    return bytes.toByteArray();
  }

  private static byte[] zip(Map<String, String> files) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, String> file : files.entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()));
        zip.write(file.getValue().getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }

  /** A Word document of one word, whose main part is then changed. */
  private static byte[] docx(UnaryOperator<String> change) throws IOException {
    var document = new XWPFDocument();
    document.createParagraph().createRun().setText("walrus");
    var files = new HashMap<String, String>();
    try (var zip = new ZipInputStream(new ByteArrayInputStream(saved(document)))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        files.put(entry.getName(), new String(zip.readAllBytes(), UTF_8));
      }
    }
    files.compute("word/document.xml", (name, xml) -> change.apply(xml));
    return zip(files);
  }

  @Test
  void wordGivesParagraphsAndTables() throws IOException {
    var document = new XWPFDocument();
    XWPFParagraph paragraph = document.createParagraph();
    paragraph.createRun().setText("one wo");
    paragraph.createRun().setText("rd");
    XWPFTableRow row = document.createTable(1, 2).getRow(0);
    row.getCell(0).setText("a");
    row.getCell(1).setText("b");
    assertThat(text(saved(document))).isEqualTo("one word\na\tb\n");
  }

  @Test
  void workbookGivesEachSheetsNameAndRows() throws IOException {
    var book = new XSSFWorkbook();
    XSSFRow row = book.createSheet("Towns").createRow(0);
    row.createCell(0).setCellValue("Łódź");
    row.createCell(1).setCellValue(12.5);
    book.createSheet("More").createRow(0).createCell(0).setCellValue("otter");
    assertThat(text(saved(book))).isEqualTo("Towns\nŁódź\t12.5\nMore\notter\n");
  }

  @Test
  void slidesGiveTheirTextAndNoPlaceholders() throws IOException {
    var show = new XMLSlideShow();
    show.createSlide().createTextBox().setText("one");
    show.createSlide().createTextBox().setText("two");
    assertThat(text(saved(show))).isEqualTo("one\ntwo\n");
  }

  @Test
  void openDocumentGivesItsParagraphs() throws IOException {
    String body = "<t:h>Head</t:h><t:p>a<t:s/>b<t:line-break/>c</t:p>";
    assertThat(text(zip(Map.of("mimetype", ODT, "content.xml", CONTENT.formatted(body)))))
        .isEqualTo("Head\na b\nc\n");
  }

  @Test
  void openDocumentLeavesOutTrackedDeletions() throws IOException {
    String body =
        "<t:tracked-changes><t:changed-region><t:deletion><t:p>gone</t:p></t:deletion></t:changed-region></t:tracked-changes><t:p>kept</t:p>";
    assertThat(text(zip(Map.of("mimetype", ODT, "content.xml", CONTENT.formatted(body)))))
        .isEqualTo("kept\n");
  }

  @Test
  void otherArchivesAreNamedForWhatTheyAre() {
    assertThatThrownBy(() -> text(zip(Map.of("a.txt", "a")))).hasMessageContaining("split:zip");
    assertThatThrownBy(() -> text(zip(Map.of("mimetype", "application/epub+zip"))))
        .hasMessageContaining("application/epub+zip");
    assertThatThrownBy(
            () -> text(zip(Map.of("mimetype", ODT, "META-INF/manifest.xml", "<m:encryption-data"))))
        .hasMessageContaining("password");
  }

  @Test
  void documentThatBreaksOffIsNotTakenForAShortOne() {
    assertThatThrownBy(() -> text(docx(xml -> xml.substring(0, xml.indexOf("</w:body>")))))
        .hasMessageContaining("not a readable office document");
  }

  @Test
  void documentCannotPullInAFile(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("private"), "secret");
    String entity = "<!DOCTYPE d [<!ENTITY e SYSTEM '" + file.toUri() + "'>]>";
    byte[] odt =
        zip(Map.of("mimetype", ODT, "content.xml", entity + CONTENT.formatted("<t:p>a&e;</t:p>")));
    assertThat(text(odt)).isEqualTo("a\n");
  }

  @Test
  void partThatInflatesPastTheLimitIsRefusedAlsoIfItLiesAboutItsSize() throws IOException {
    byte[] huge = docx(xml -> xml + " ".repeat(33 << 20));
    assertThatThrownBy(() -> text(huge))
        .hasMessage("word/document.xml inflates past the limit of 32 MiB");
    // In the table of contents, the size lies 22 bytes before the name.
    int name = new String(huge, ISO_8859_1).lastIndexOf("word/document.xml");
    ByteBuffer.wrap(huge).order(ByteOrder.LITTLE_ENDIAN).putInt(name - 22, 1000);
    assertThatThrownBy(() -> text(huge)).hasMessageContaining("its stated size");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void cellsKeepTheirColumnsAndDatesTheirCenturyInBothCalendars(boolean from1904)
      throws IOException {
    var book = new XSSFWorkbook();
    book.getCTWorkbook().getWorkbookPr().setDate1904(from1904);
    XSSFCellStyle date = book.createCellStyle();
    date.setDataFormat(14);
    XSSFSheet sheet = book.createSheet("A");
    sheet.getHeader().setCenter("&\"Arial,Bold\"&12R&&D");
    XSSFRow row = sheet.createRow(0);
    row.createCell(1).setCellValue(LocalDate.of(1931, 5, 4));
    row.getCell(1).setCellStyle(date);
    row.createCell(3).setCellValue(4006381333931.0);
    row.createCell(4).setCellFormula("D1+1");
    assertThat(text(saved(book))).isEqualTo("A\n\t1931-05-04\t\t4006381333931\t=D1+1\nR&D\n");
  }

  /** From its release 24 on, the JDK allows 100,000 of these unless told otherwise. */
  @Test
  @ResourceLock(Resources.SYSTEM_PROPERTIES)
  void limitsOfTheJdkOnEntitiesDoNotApply() throws IOException {
    byte[] document = docx(xml -> xml.replace("walrus", "&amp;".repeat(110_000)));
    System.setProperty("jdk.xml.maxGeneralEntitySizeLimit", "100000");
    try {
      assertThat(text(document)).isEqualTo("&".repeat(110_000) + "\n");
    } finally {
      System.clearProperty("jdk.xml.maxGeneralEntitySizeLimit");
    }
  }

  @Test
  void slidesComeInTheOrderOfTheShow() throws IOException {
    var show = new XMLSlideShow();
    for (int number = 1; number <= 11; number++) {
      show.createSlide().createTextBox().setText("" + number);
    }
    show.setSlideOrder(show.getSlides().get(10), 0);
    assertThat(text(saved(show)).replace('\n', ' ')).isEqualTo("11 1 2 3 4 5 6 7 8 9 10 ");
  }

  @Test
  void textBoxFollowsItsParagraphAndAMergedCellKeepsItsWidth() throws IOException {
    String box =
        "<w:r><w:pict><w:txbxContent><w:p><w:r><w:t>box</w:t></w:r></w:p></w:txbxContent></w:pict></w:r>"
            + "<w:r><w:t>after</w:t></w:r></w:p>";
    String table =
        "<w:tbl><w:tr><w:tc><w:tcPr><w:gridSpan w:val='2'/></w:tcPr><w:p><w:r><w:t>a</w:t></w:r></w:p></w:tc>"
            + "<w:tc><w:p><w:r><w:t>b</w:t></w:r></w:p></w:tc></w:tr></w:tbl>";
    assertThat(text(docx(xml -> xml.replace("</w:p>", box + table))))
        .isEqualTo("walrus after\nbox\na\t\tb\n");
  }

  @Test
  void noteFollowsItsSentenceAndRepeatedCellsAreAllThere() throws IOException {
    String body =
        """
        <t:p>40<t:note><t:note-body><t:p>net</t:p></t:note-body></t:note> euros</t:p>
        <a:table><a:table-row a:number-rows-repeated="2">
        <a:table-cell a:number-columns-repeated="2"><t:p>0</t:p></a:table-cell><a:covered-table-cell/>
        <a:table-cell o:date-value="1931-05-04"><t:p>05/04/31</t:p></a:table-cell>
        <a:table-cell a:number-columns-repeated="16000"/></a:table-row></a:table>""";
    assertThat(text(zip(Map.of("mimetype", ODT, "content.xml", CONTENT.formatted(body)))))
        .isEqualTo("40 euros\nnet\n" + "0\t0\t\t1931-05-04\n".repeat(2));
  }

  @Test
  void repeatedRowsCannotMakeEndlessText() {
    String body =
        "<a:table><a:table-row a:number-rows-repeated='999999999'><a:table-cell a:number-columns-repeated='9999'>"
            + "<t:p>0</t:p></a:table-cell></a:table-row></a:table>";
    assertThatThrownBy(
            () -> {
              byte[] odt = zip(Map.of("mimetype", ODT, "content.xml", CONTENT.formatted(body)));
              ByteStreams.asInputStream(
                      new OfficeReader(spooler).apply(ByteStreams.of(Metadata.named("a"), odt)))
                  .transferTo(OutputStream.nullOutputStream());
            })
        .hasMessageContaining("past the limit");
  }
}
