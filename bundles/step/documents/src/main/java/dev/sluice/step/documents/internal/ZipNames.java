package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Origin;
import java.nio.charset.Charset;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.apache.commons.compress.archivers.zip.UnicodePathExtraField;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;

/** The names in a zip archive, whose makers seldom say which encoding they used. */
final class ZipNames {
  private static final Charset DOS = Charset.forName("IBM437");
  private static final Charset WESTERN = Charset.forName("windows-1252");

  private ZipNames() {}

  /**
   * The Unicode path field if it fits the name, else UTF-8 if the bytes are that, else a code page.
   */
  static String of(ZipArchiveEntry entry) {
    byte[] raw = entry.getRawName();
    var checksum = new CRC32();
    checksum.update(raw);
    if (entry.getExtraField(UnicodePathExtraField.UPATH_ID) instanceof UnicodePathExtraField field
        && field.getNameCRC32() == checksum.getValue()) {
      return new String(field.getUnicodeName(), UTF_8);
    }
    return Origin.decodeName(raw, isFromLatinDisk(entry, raw) ? WESTERN : DOS);
  }

  /** Unix tools store a name as the disk has it. Most letters of DOS lie where Latin-1 has none. */
  private static boolean isFromLatinDisk(ZipArchiveEntry entry, byte[] raw) {
    return entry.getPlatform() == ZipArchiveEntry.PLATFORM_UNIX
        && IntStream.range(0, raw.length).noneMatch(i -> (raw[i] & 0xE0) == 0x80);
  }
}
