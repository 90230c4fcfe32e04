package dev.sluice.itests.pipestream;

import static dev.sluice.itests.support.Samples.docx;
import static dev.sluice.itests.support.Samples.pdf;
import static dev.sluice.itests.support.Samples.zip;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** People's own files, from an archive into an index and back out as hits. */
@Tag("interop")
class SearchTest extends InScratchFolder {
  private static final String WORKERS = " --workers local";

  private String search(String words) {
    return run("search i " + words).expectExit(0).output();
  }

  @Test
  void commandsLeaveNoUnpackedLibraryBehind() throws IOException {
    Path temporary = Files.createDirectory(folder.resolve("temporary"));
    sluice.env("SLUICE_JAVA_OPTS", "-Djava.io.tmpdir=temporary");
    write("notes.txt", "badger\n".getBytes(UTF_8));

    run("pipe notes.txt text index:i").expectExit(0);

    assertThat(search("badger")).contains("notes.txt");
    assertThat(temporary).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", WORKERS})
  void everyDocumentOfAMixedArchiveIsFound(String where) throws IOException {
    var files = new HashMap<String, byte[]>();
    files.put("docs/a.pdf", pdf("otter", "the late deliv-) Tj 0 -11 Td (ery of goods"));
    files.put("__MACOSX/docs/._a.pdf", Arrays.copyOf(new byte[] {0, 5, 0x16, 7, 0, 2}, 124));
    files.put("notes.txt", "badger\n".getBytes(UTF_8));
    files.put("README", "stoat\n".getBytes(UTF_8));
    files.put("run.log", "ferret\n".getBytes(UTF_8));
    files.put("letter.docx", docx("walrus"));
    files.put("page.html", "<html><script>hidden()</script><p>marten</p></html>".getBytes(UTF_8));
    files.put(
        "latin1.txt", "Le café de la gare est fermé à côté du marché.\n".getBytes(ISO_8859_1));
    files.put("wide.txt", "sable\n".getBytes(UTF_16));
    files.put("east.txt", "東京都の天気は晴れです。数据处理很重要。\n".getBytes(UTF_8));
    files.put("accents.txt", "ﬁnance Ελλάδα Łódź\n".getBytes(UTF_8));
    write("mixed.zip", zip(files));

    run("pipe mixed.zip split:zip split:pages text index:i" + where).expectExit(0);

    Map.of(
            "otter", "docs/a.pdf, page 1",
            "delivery", "docs/a.pdf, page 2",
            "badger", "notes.txt",
            "stoat", "README",
            "ferret", "run.log",
            "walrus", "letter.docx",
            "marten", "page.html",
            "cafe", "latin1.txt",
            "sable", "wide.txt")
        .forEach((word, place) -> assertThat(search(word)).startsWith(place + ": "));
    assertThat(searchEscaped("東京 数据")).startsWith("east.txt: [東京]");
    assertThat(searchEscaped("finance ελλαδα lodz"))
        .isEqualTo("accents.txt: [ﬁnance] [Ελλάδα] [Łódź]\n");
    assertThat(search("hidden")).isEmpty();
  }

  /** Arguments beyond ASCII would depend on the locale of the test's JVM. */
  private String searchEscaped(String words) {
    String query = URLEncoder.encode(words, UTF_8).replace("+", "%20");
    return run("pipe index:i?q=" + query + " -").expectExit(0).output();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", WORKERS})
  void documentIndexedAgainLosesThePagesThatItNoLongerHas(String where) throws IOException {
    write("doc.pdf", pdf("otter", "badger"));
    run("pipe doc.pdf split:pages text index:i" + where).expectExit(0);
    assertThat(search("badger")).hasLineCount(1);
    write("doc.pdf", pdf("otter"));
    run("pipe doc.pdf split:pages text index:i" + where).expectExit(0);
    assertThat(search("badger")).isEmpty();
    assertThat(search("otter")).isEqualTo("doc.pdf, page 1: [otter]\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", WORKERS})
  void namesakesGiveAHitEachThatNamesItsArchive(String where) throws IOException {
    List<String> months = List.of("jan", "feb", "mar");
    for (String month : months) {
      byte[] report = ("sales in " + month + "\n").getBytes(UTF_8);
      write("months/" + month + ".zip", zip(Map.of("report.txt", report)));
    }
    for (int time = 0; time < 2; time++) {
      run("pipe months split:zip text index:i" + where).expectExit(0);
      for (String words : List.of("sales", "sales --origin")) {
        assertThat(search(words).lines())
            .containsExactlyInAnyOrderElementsOf(
                months.stream().map("%1$s.zip/report.txt: [sales] in %1$s"::formatted).toList());
      }
    }
  }

  @Test
  void gatewayInASmallHeapRefusesADocumentThatInflatesAndReadsTheNext() throws IOException {
    write("gateway.yaml", "routes: {read: {from: in/, steps: [text], to: out/}}".getBytes(UTF_8));
    write("in/huge.docx", docx(" ".repeat(40 << 20)));
    sluice.env("SLUICE_JAVA_OPTS", "-Xmx256m");
    Run gateway = start("run gateway.yaml").awaitMessage("inflates past the limit of 32 MiB");
    write("in/letter.docx", docx("walrus"));
    gateway.awaitThat(() -> Files.exists(folder.resolve("out/letter.txt")));
    assertThat(folder.resolve("out/letter.txt")).hasContent("walrus");
  }
}
