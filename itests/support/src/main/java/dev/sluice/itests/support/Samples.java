package dev.sluice.itests.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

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

  /** An archive of the files, in the order of their names. */
  public static byte[] zip(Map<String, byte[]> files) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> file : new TreeMap<>(files).entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()));
        zip.write(file.getValue());
      }
    }
    return bytes.toByteArray();
  }

  /** The least that is a Word document, with one paragraph. */
  public static byte[] docx(String text) throws IOException {
    String types =
        """
        <Types xmlns="%s/package/2006/content-types">
        <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
        <Override PartName="/word/document.xml"
         ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/>
        </Types>""";
    String relationships =
        """
        <Relationships xmlns="%1$s/package/2006/relationships"><Relationship Id="r"
         Type="%1$s/officeDocument/2006/relationships/officeDocument" Target="word/document.xml"/>
        </Relationships>""";
    String document =
        """
        <w:document xmlns:w="%s/wordprocessingml/2006/main">
        <w:body><w:p><w:r><w:t>%s</w:t></w:r></w:p></w:body></w:document>""";
    String schemas = "http://schemas.openxmlformats.org";
    return zip(
        Map.of(
            "[Content_Types].xml", types.formatted(schemas).getBytes(UTF_8),
            "_rels/.rels", relationships.formatted(schemas).getBytes(UTF_8),
            "word/document.xml", document.formatted(schemas, text).getBytes(UTF_8)));
  }
}
