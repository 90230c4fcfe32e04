package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Documents that LibreOffice has made, beside what it, pdftotext and Tesseract read in them. */
@Tag("interop")
class RealDocumentsTest extends InScratchFolder {
  private static final String TABLE =
      """
      <table:table table:name="Ledger"><table:table-column table:number-columns-repeated="4"/>
      <row><cell>Item</cell><cell>Debit</cell><cell>Credit</cell><cell>Note</cell></row>
      <row><cell>refund</cell><table:table-cell/><cell>75</cell><table:table-cell/></row>
      <row><table:table-cell table:number-columns-repeated="3"/><cell>late</cell></row>
      <row><table:table-cell table:number-columns-spanned="2"><text:p>wide</text:p></table:table-cell>
      <table:covered-table-cell/><table:table-cell table:number-rows-spanned="2"><text:p>tall</text:p></table:table-cell>
      <cell>東京</cell></row>
      <row><cell>same</cell><cell>same</cell><table:covered-table-cell/><cell>Łódź</cell></row>
      </table:table>"""
          .replace("<cell>", "<table:table-cell><text:p>")
          .replace("</cell>", "</text:p></table:table-cell>")
          .replace("row>", "table:table-row>");
  private static final String PROSE =
      """
      <text:p>It costs forty<text:note text:note-class="footnote"><text:note-citation>1</text:note-citation>\
      <text:note-body><text:p>net</text:p></text:note-body></text:note> euros.</text:p>
      <text:p>Ελλάδα Москва</text:p><text:p>שלום עולם בוקר טוב</text:p>
      <text:p>The pelican signs the contract on Monday.</text:p>""";

  private void draft(String name, String kind, String body) throws IOException {
    String spaces =
        Stream.of("office:office", "text:text", "table:table", "draw:drawing", "svg:svg-compatible")
            .map(
                pair ->
                    " xmlns:%s='urn:oasis:names:tc:opendocument:xmlns:%s:1.0'"
                        .formatted((Object[]) pair.split(":", -1)))
            .collect(Collectors.joining());
    write(
        name,
        """
        <?xml version="1.0"?><office:document%s xmlns:dc="http://purl.org/dc/elements/1.1/" office:version="1.3" \
        office:mimetype="application/vnd.oasis.opendocument.%s"><office:meta><dc:title>Terms</dc:title></office:meta>
        <office:body><office:%2$s>%s</office:%2$s></office:body></office:document>"""
            .formatted(spaces, kind, body)
            .getBytes(UTF_8));
  }

  private String text(String file) throws IOException {
    return call("pipe " + file + " text -").expectExit(0).output();
  }

  @Test
  void textIsWhatTheOtherProgramsRead() throws IOException {
    draft("w.fodt", "text", PROSE + TABLE);
    draft("s.fods", "spreadsheet", TABLE);
    draft(
        "p.fodp",
        "presentation",
        "<draw:page><draw:frame svg:width='19cm' svg:height='9cm'>"
            + TABLE
            + "</draw:frame></draw:page>");
    sluice
        .shell(
            """
            set -e
            convert() { soffice "-env:UserInstallation=file://$PWD/profile" --headless --convert-to "$@"; }
            for kind in docx odt pdf; do convert $kind w.fodt; done
            for kind in xlsx ods 'csv:Text - txt - csv (StarCalc):9,,76'; do convert "$kind" s.fods; done
            for kind in pptx odp; do convert $kind p.fodp; done
            pdftotext w.pdf w.txt
            pdftoppm -r 150 -png -singlefile w.pdf scan
            convert pdf scan.png""")
        .finish()
        .expectExit(0);
    String table = Files.readString(folder.resolve("s.csv")).replaceAll("\t+\n", "\n");
    assertThat(table).contains("refund\t\t75\n");
    for (String file : List.of("s.xlsx", "s.ods", "w.docx", "w.odt", "p.pptx", "p.odp")) {
      assertThat(text(file)).as(file).contains(table);
    }
    for (String file : List.of("w.docx", "w.odt")) {
      assertThat(text(file))
          .containsPattern("It costs forty euros.\n(1 )?net\nΕλλάδα Москва\nשלום עולם בוקר טוב\n");
    }
    List<String> prose =
        Files.readString(folder.resolve("w.txt"))
            .replaceAll("\\p{Cf}", "")
            .lines()
            .limit(4)
            .toList();
    assertThat(text("w.pdf").lines().limit(4)).isEqualTo(prose).contains("שלום עולם בוקר טוב");
    for (String file : List.of("w.docx", "w.odt", "w.pdf")) {
      assertThat(call("pipe " + file + " text jsonl:-").output()).contains("\"title\":\"Terms\"");
    }

    assertThat(call("pipe scan.pdf text -").expectExit(0).messages())
        .contains("scan.pdf page 1", "ocr");
    for (String route :
        List.of("scan.png text,ocr", "scan.pdf split:pages text,ocr=eng join --workers local")) {
      assertThat(call("pipe " + route + " -").expectExit(0).output())
          .contains("The pelican signs the contract");
    }
    assertThat(call("pipe scan.png text,ocr=xyz -").expectExit(2).messages())
        .contains("lacks the language");
  }
}
