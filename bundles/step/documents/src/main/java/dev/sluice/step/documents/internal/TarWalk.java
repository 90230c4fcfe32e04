package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/** The files of a tar archive, as it comes. Symbolic links and devices are left out, and listed. */
final class TarWalk implements BlockingParts.Cursor {
  /** Long names and extended headers are held in memory, and may be chained. */
  private static final long MAX_HEADER_BYTES = 256 * 1024;

  private static final Charset WESTERN = Charset.forName("windows-1252");

  private final InputStream source;
  private final TarArchiveInputStream tar;
  private final Entries entries;
  private final LinkTargets targets;
  private long allowance = Long.MAX_VALUE;
  private long position;
  private boolean sawEnd;
  private boolean started;

  TarWalk(ByteStream input, Options options, Spooler spooler) {
    this.entries = new Entries(input.metadata(), options);
    this.targets = new LinkTargets(input, options, spooler);
    this.source = ByteStreams.asInputStream(input);
    var watched =
        new ProxyInputStream(targets.keeping(source)) {
          @Override
          protected void afterRead(int count) {
            position += Math.max(0, count);
            allowance -= Math.max(0, count);
            if (allowance < 0) {
              throw new StreamException("a header in it is too large");
            }
          }

          /** What is skipped must be read all the same, to be counted and kept. */
          @Override
          public long skip(long count) throws IOException {
            return Math.max(0, read(new byte[(int) Math.max(0, Math.min(count, 8192))]));
          }
        };
    // Latin-1 keeps the bytes of a name, for decoded to judge.
    this.tar =
        new TarArchiveInputStream(watched, ISO_8859_1.name()) {
          @Override
          protected boolean isEOFRecord(byte[] block) {
            sawEnd |= block != null && super.isEOFRecord(block);
            return super.isEOFRecord(block);
          }
        };
  }

  @Override
  public Optional<BlockingParts.Part> next() throws IOException {
    for (TarArchiveEntry entry = header(); entry != null; entry = header()) {
      String name = decoded(entry.getName());
      Optional<Payload> linked =
          entry.isLink() ? targets.find(decoded(entry.getLinkName())) : Optional.empty();
      Optional<String> special = linked.isPresent() ? Optional.empty() : special(entry);
      if (special.isEmpty() && !entry.isLink() && !entry.isSparse() && !entry.isDirectory()) {
        targets.note(name, position, entry.getSize());
      }
      if (entry.isDirectory() || !entries.takes(name, special)) {
        continue;
      }
      // A sparse file's holes cost nothing to state, which makes it a bomb.
      if (entry.isSparse()) {
        throw new StreamException(name + " is a sparse file, which split:tar does not read");
      }
      Metadata metadata =
          Entries.asPacked(
              entries.admit(name, linked.map(Payload::length).orElse(entry.getSize())),
              entry.getMode(),
              entry.getLastModifiedTime().toMillis());
      return Optional.of(
          linked.isEmpty()
              ? new BlockingParts.Part(metadata, tar::transferTo)
              : BlockingParts.Part.of(metadata, targets.repeat(linked.get(), position)));
    }
    if (!sawEnd) {
      throw new StreamException("it is not a whole tar archive");
    }
    readPastTheEnd();
    return Optional.empty();
  }

  @Override
  public List<Omission> omissions() {
    return entries.omissions();
  }

  /** Only zeros belong there. Archives that were joined with cat would lose all but the first. */
  private void readPastTheEnd() throws IOException {
    var block = new byte[TarConstants.DEFAULT_RCDSIZE];
    var zeros = new byte[block.length];
    boolean hasData = false;
    for (int count; (count = source.readNBytes(block, 0, block.length)) > 0; ) {
      if (count == block.length && TarArchiveInputStream.matches(block, count)) {
        throw new StreamException(
            "another tar archive follows its end; unpack them with tar --ignore-zeros");
      }
      hasData |= !Arrays.equals(block, 0, count, zeros, 0, count);
    }
    if (hasData) {
      entries.noteDataPastTheEnd();
    }
  }

  private static Optional<String> special(TarArchiveEntry entry) {
    if (entry.isLink() || entry.isSymbolicLink()) {
      return Optional.of(entry.isLink() ? "hard link" : "symbolic link");
    }
    return entry.isFIFO() || entry.isCharacterDevice() || entry.isBlockDevice()
        ? Optional.of("special file")
        : Optional.empty();
  }

  /** A name from a PAX header has been decoded already, and then is seldom UTF-8 a second time. */
  private static String decoded(String name) {
    return ISO_8859_1.newEncoder().canEncode(name)
        ? Origin.decodeName(name.getBytes(ISO_8859_1), WESTERN)
        : name;
  }

  private @Nullable TarArchiveEntry header() {
    try {
      if (started) {
        tar.transferTo(OutputStream.nullOutputStream());
      }
      started = true;
      allowance = MAX_HEADER_BYTES;
      TarArchiveEntry entry = tar.getNextEntry();
      if (entry != null && !entry.isCheckSumOK()) {
        throw new IOException("a header's checksum is wrong");
      }
      return entry;
    } catch (IOException e) {
      throw new StreamException(
          "it is not a whole tar archive; if it is compressed, put decompress first", e);
    } finally {
      allowance = Long.MAX_VALUE;
    }
  }

  @Override
  public void close() {
    targets.close();
  }
}
