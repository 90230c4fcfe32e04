package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.stream.PayloadChannel;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.zip.UnicodePathExtraField;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.archivers.zip.ZipMethod;
import org.apache.commons.io.IOUtils;

/**
 * The files of a zip archive. It judges the whole table of contents before it gives one, and then
 * holds each to the size and checksum stated there.
 */
final class ZipWalk implements BlockingParts.Cursor {
  private static final long MAX_DIRECTORY_BYTES = 12 << 20;
  private static final Set<ZipMethod> METHODS =
      EnumSet.of(
          ZipMethod.STORED, ZipMethod.DEFLATED, ZipMethod.ENHANCED_DEFLATED, ZipMethod.BZIP2);
  private static final Charset DOS = Charset.forName("IBM437");
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final String OPEN_DOCUMENT = "application/vnd.oasis.opendocument.";

  private final ZipFile zip;
  private final Iterator<ZipArchiveEntry> files;
  private final Entries entries;
  private final double growth;

  /** Closes the bytes when it is closed itself, or throws. */
  ZipWalk(Payload bytes, Metadata archive, Options options) {
    try {
      this.zip = open(bytes);
      this.entries = new Entries(archive, options);
      List<ZipArchiveEntry> all =
          Collections.list(zip.getEntries()).stream()
              .filter(entry -> !entry.isDirectory())
              .filter(
                  entry ->
                      entries.takes(
                          nameOf(entry),
                          entry.isUnixSymlink() ? Optional.of("symbolic link") : Optional.empty()))
              .toList();
      var trial = new Entries(archive, options);
      double unpacked =
          all.stream()
              .mapToDouble(
                  entry -> trial.admit(nameOf(entry), entry.getSize()).length().orElseThrow())
              .sum();
      double allowance = (double) Entries.allowance(archive, bytes.length(), options);
      if (unpacked > allowance) {
        throw new StreamException(
            "its %d bytes would unpack to %.0f, like a zip bomb; raise ratio= to allow that"
                .formatted(bytes.length(), unpacked));
      }
      this.files = all.iterator();
      this.growth = allowance / Math.max(1, unpacked);
    } catch (RuntimeException e) {
      bytes.close();
      throw e;
    }
  }

  /** Whether an archive is one document of an office suite. The bytes stay open. */
  static boolean isOfficeDocument(Payload bytes) throws IOException {
    try (ZipFile zip = open(bytes.slice(0, bytes.length()))) {
      ZipArchiveEntry type = zip.getEntry("mimetype");
      if (type == null) {
        return zip.getEntry("[Content_Types].xml") != null && zip.getEntry("_rels/.rels") != null;
      }
      try (InputStream in = zip.getInputStream(type)) {
        return new String(in.readNBytes(OPEN_DOCUMENT.length()), UTF_8).equals(OPEN_DOCUMENT);
      }
    }
  }

  private static ZipFile open(Payload bytes) {
    var channel =
        new PayloadChannel(bytes, MAX_DIRECTORY_BYTES, "its table of contents is too large");
    try {
      ZipFile zip =
          ZipFile.builder().setSeekableByteChannel(channel).setIgnoreLocalFileHeader(true).get();
      channel.allowAll();
      return zip;
    } catch (IOException | RuntimeException e) {
      throw e instanceof StreamException refusal
          ? refusal
          : new StreamException("it is not a whole zip archive", e);
    }
  }

  @Override
  public Optional<BlockingParts.Part> next() {
    if (!files.hasNext()) {
      return Optional.empty();
    }
    ZipArchiveEntry entry = files.next();
    Metadata metadata =
        Attribute.ALLOWANCE.set(
            entries.admit(nameOf(entry), entry.getSize()), (long) (entry.getSize() * growth));
    return Optional.of(
        new BlockingParts.Part(
            Entries.asPacked(metadata, entry.getUnixMode(), entry.getTime()),
            out -> copy(entry, out)));
  }

  @Override
  public List<Omission> omissions() {
    return entries.omissions();
  }

  private void copy(ZipArchiveEntry entry, OutputStream out) throws IOException {
    if (entry.getGeneralPurposeBit().usesEncryption()
        || !METHODS.contains(ZipMethod.getMethodByCode(entry.getMethod()))) {
      throw new StreamException(
          "it is encrypted, or packed by other than deflate, deflate64 and bzip2");
    }
    try (var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
      if (IOUtils.copyLarge(in, out, 0, entry.getSize()) != entry.getSize()
          || in.read() >= 0
          || in.getChecksum().getValue() != entry.getCrc()) {
        throw new StreamException("it does not have the size and checksum that the archive states");
      }
    }
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }

  /**
   * The names in a zip archive, whose makers seldom say which encoding they used. The Unicode path
   * field if it fits the name, else UTF-8 if the bytes are that, else a code page.
   */
  private static String nameOf(ZipArchiveEntry entry) {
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
