package dev.sluice.step.office.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** The families of documents that are zip archives. */
enum OfficeFormat {
  OFFICE_OPEN_XML("docProps/core.xml"),
  OPEN_DOCUMENT("meta.xml");

  private static final int START_BYTES = 64 * 1024;

  /** The file that holds the title. */
  final String properties;

  OfficeFormat(String properties) {
    this.properties = properties;
  }

  /** Throws for any other archive, and says what it is. */
  static OfficeFormat of(ZipFile zip) throws IOException {
    if (zip.getEntry("[Content_Types].xml") != null && zip.getEntry("_rels/.rels") != null) {
      return OFFICE_OPEN_XML;
    }
    String type = start(zip, "mimetype");
    if (type.startsWith("application/vnd.oasis.opendocument.")) {
      return OPEN_DOCUMENT;
    }
    throw refusal(type);
  }

  static StreamException refusal(String type) {
    return new StreamException(
        type.matches("application/[\\w.+-]{1,100}")
            ? "it is of the type " + type + ", which text cannot read"
            : "it is a zip archive; put split:zip before text");
  }

  /** The first bytes of a file in the archive, or nothing if there is none. */
  static String start(ZipFile zip, String name) throws IOException {
    ZipArchiveEntry entry = zip.getEntry(name);
    if (entry == null) {
      return "";
    }
    try (InputStream in = zip.getInputStream(entry)) {
      return new String(in.readNBytes(START_BYTES), US_ASCII).strip();
    }
  }
}
