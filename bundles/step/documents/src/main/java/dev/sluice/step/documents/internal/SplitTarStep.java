package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Selection;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.plugin.SafeStep;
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
import org.osgi.service.component.annotations.Component;

/**
 * {@code split:tar}, which reads the archive as it comes. Links and devices are left out, and
 * listed.
 */
@Component(service = Step.class)
public final class SplitTarStep extends SafeStep {
  /** Long names and extended headers are held in memory, and may be chained. */
  private static final long MAX_HEADER_BYTES = 256 * 1024;

  private static final Charset WESTERN = Charset.forName("windows-1252");

  public SplitTarStep() {
    super(
        "split:tar",
        "Gives each file of a tar archive",
        "sluice pipe backup.tar.gz gunzip split:tar backup/",
        Selection.INCLUDE,
        Selection.EXCLUDE,
        Entries.MOST,
        Entries.MAX_SIZE);
  }

  @Override
  public Split configure(Options options) {
    return input ->
        new BlockingParts(input, () -> new Walk(input, new Entries(input.metadata(), options)));
  }

  private static final class Walk implements BlockingParts.Cursor {
    private final InputStream source;
    private final TarArchiveInputStream tar;
    private final Entries entries;
    private long allowance = Long.MAX_VALUE;
    private boolean sawEnd;
    private boolean started;

    Walk(ByteStream input, Entries entries) {
      this.entries = entries;
      this.source = ByteStreams.asInputStream(input);
      var watched =
          new ProxyInputStream(source) {
            @Override
            protected void afterRead(int count) {
              allowance -= Math.max(0, count);
              if (allowance < 0) {
                throw new StreamException("a header in it is too large");
              }
            }
          };
      // Latin-1 keeps the bytes of a name, for nameOf to judge.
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
        String name = nameOf(entry);
        if (entry.isDirectory() || !entries.takes(name, special(entry))) {
          continue;
        }
        // A sparse file's holes cost nothing to state, which makes it a bomb.
        if (entry.isSparse()) {
          throw new StreamException(name + " is a sparse file, which split:tar does not read");
        }
        return Optional.of(
            new BlockingParts.Part(entries.admit(name, entry.getSize()), tar::transferTo));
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

    /**
     * A name from a PAX header has been decoded already, and then is seldom UTF-8 a second time.
     */
    private static String nameOf(TarArchiveEntry entry) {
      String name = entry.getName();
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
    public void close() {}
  }
}
