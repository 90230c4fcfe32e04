package dev.sluice.step.office.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** The families of documents that are zip archives. */
enum OfficeFormat {
  OFFICE_OPEN_XML,
  OPEN_DOCUMENT;

  /** Throws for any other archive, and says what it is. */
  static OfficeFormat of(ZipFile zip) throws IOException {
    if (zip.getEntry("[Content_Types].xml") != null && zip.getEntry("_rels/.rels") != null) {
      return OFFICE_OPEN_XML;
    }
    String type = declaredType(zip);
    if (type.startsWith("application/vnd.oasis.opendocument.")) {
      return OPEN_DOCUMENT;
    }
    throw new StreamException(
        type.matches("application/[\\w.+-]+")
            ? "it is of the type " + type + ", which text cannot read"
            : "it is a zip archive; put split:zip before text");
  }

  private static String declaredType(ZipFile zip) throws IOException {
    ZipArchiveEntry entry = zip.getEntry("mimetype");
    if (entry == null) {
      return "";
    }
    try (InputStream in = zip.getInputStream(entry)) {
      return new String(in.readNBytes(100), US_ASCII).strip();
    }
  }
}
