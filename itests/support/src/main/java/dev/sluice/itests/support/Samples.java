package dev.sluice.itests.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Inputs for tests. */
public final class Samples {
  private Samples() {}

  /** The smallest PDF that a forgiving reader takes, with a line of text on each page. */
  public static byte[] pdf(String... pages) {
    var pdf = new StringBuilder("%PDF-1.4\n1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj\n");
    String kids =
        IntStream.range(0, pages.length)
            .mapToObj(i -> (3 + 2 * i) + " 0 R")
            .collect(Collectors.joining(" "));
    pdf.append(
        "2 0 obj <</Type/Pages/Count %d/Kids[%s]/MediaBox[0 0 99 99]/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>> endobj\n"
            .formatted(pages.length, kids));
    for (int i = 0; i < pages.length; i++) {
      String content = "BT /F 9 Tf 9 9 Td (" + pages[i] + ") Tj ET";
      pdf.append(
          "%d 0 obj <</Type/Page/Parent 2 0 R/Contents %d 0 R>> endobj\n"
              .formatted(3 + 2 * i, 4 + 2 * i));
      pdf.append(
          "%d 0 obj <</Length %d>> stream\n%s\nendstream endobj\n"
              .formatted(4 + 2 * i, content.length(), content));
    }
    return pdf.append("trailer <</Root 1 0 R>>\n%%EOF\n").toString().getBytes(UTF_8);
  }
}
