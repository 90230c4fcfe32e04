package dev.sluice.step.office.internal;

import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.IOUtils;

/** Judges a document's files before a parser sees any of them. */
final class Inflation {
  private static final int RATIO = 100;
  private static final int MAX_FILES = 20_000;

  /** Sheets are parsed as they inflate, and media not at all, so these may be larger. */
  private static final Pattern NEVER_HELD =
      Pattern.compile(
          "xl/worksheets/[^/]+\\.xml|content\\.xml|(\\w+/(media|embeddings)|Pictures|Media)/.+");

  private Inflation() {}

  /** Throws unless the stated sizes are within the limits, and true. */
  static void check(ZipFile zip, long packed) throws IOException {
    List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
    if (entries.size() > MAX_FILES) {
      throw new StreamException("it holds more than " + MAX_FILES + " files");
    }
    long whole = Math.max(2 * Limits.PART_BYTES, RATIO * packed);
    long left = whole;
    for (ZipArchiveEntry entry : entries) {
      if (entry.getSize() > limit(entry)) {
        throw past(entry.getName(), limit(entry));
      }
      left -= entry.getSize();
      if (left < 0) {
        throw past("it", whole);
      }
    }
    for (ZipArchiveEntry entry : entries) {
      verify(zip, entry);
    }
  }

  private static long limit(ZipArchiveEntry entry) {
    return NEVER_HELD.matcher(entry.getName()).matches()
        ? Math.max(Limits.PART_BYTES, RATIO * entry.getCompressedSize())
        : Limits.PART_BYTES;
  }

  private static void verify(ZipFile zip, ZipArchiveEntry entry) throws IOException {
    var crc = new CRC32();
    try (InputStream in = new CheckedInputStream(zip.getInputStream(entry), crc)) {
      if (IOUtils.skip(in, entry.getSize() + 1) != entry.getSize()
          || crc.getValue() != entry.getCrc()) {
        throw new IOException(entry.getName() + " does not have its stated size and CRC");
      }
    }
  }

  private static StreamException past(String what, long limit) {
    return new StreamException("%s inflates past the limit of %d MiB".formatted(what, limit >> 20));
  }
}
