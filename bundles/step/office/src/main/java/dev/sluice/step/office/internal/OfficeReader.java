package dev.sluice.step.office.internal;

import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.stream.PayloadChannel;
import dev.sluice.kit.stream.Reading;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.IOUtils;
import org.apache.poi.openxml4j.exceptions.InvalidFormatException;
import org.apache.tika.exception.EncryptedDocumentException;
import org.apache.tika.exception.TikaException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.xml.sax.SAXException;

/** The text of a docx, xlsx, pptx or OpenDocument file. */
@Component(property = "sluice.reads=zip")
public final class OfficeReader implements Transform {
  private static final int MAX_TABLE_BYTES = 4 << 20;

  private static final int RATIO = 100;
  private static final int MAX_FILES = 20_000;

  /** Sheets are parsed as they inflate, and media not at all, so these may be larger. */
  private static final Pattern NEVER_HELD =
      Pattern.compile(
          "xl/worksheets/[^/]+\\.xml|content\\.xml|(\\w+/(media|embeddings)|Pictures|Media)/.+");

  private static final Pattern EMBEDDED =
      Pattern.compile("\\w+/embeddings/[^/]+|Object [^/]+(/content\\.xml)?");
  private static final Pattern PICTURE = Pattern.compile("(\\w+/media|Pictures)/[^/]+");

  private final Spooler spooler;

  @Activate
  public OfficeReader(@Reference Spooler spooler) {
    this.spooler = spooler;
  }

  @Override
  public ByteStream apply(ByteStream document) {
    return Reading.of(document, (out, findings) -> extract(document, out, findings));
  }

  private void extract(ByteStream document, OutputStream out, Reading.Findings findings) {
    try (Payload bytes = Async.await(spooler.collect(document));
        ZipFile zip = openZip(bytes)) {
      OfficeFormat format = OfficeFormat.of(zip);
      checkSizes(zip, bytes.length());
      Elements.find(zip, format.properties, "title")
          .forEach(title -> findings.title(title.text().toString()));
      var layout = new Layout(out, mostFor(bytes.length()));
      Parsers.parse(format, zip, layout, () -> findings.omit("uncalculated formula", "", 1));
      layout.finish();
      nameUnread(zip, layout.isBlank(), findings);
    } catch (EncryptedDocumentException e) {
      throw new StreamException("the document needs a password", e);
    } catch (IOException
        | InvalidFormatException
        | SAXException
        | TikaException
        | RuntimeException e) {
      throw StreamException.find(e, StreamException.class)
          .orElseGet(() -> StreamException.in("not a readable office document or zip archive", e));
    }
  }

  /** Pictures are named only where they are all that the document has. */
  private static void nameUnread(ZipFile zip, boolean isBlank, Reading.Findings findings) {
    for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
      if (EMBEDDED.matcher(entry.getName()).matches()) {
        findings.omit("embedded file", "/" + entry.getName(), 1);
      } else if (isBlank && PICTURE.matcher(entry.getName()).matches()) {
        findings.omit("picture", "/" + entry.getName(), 1);
      }
    }
  }

  private static long mostFor(long packed) {
    return Math.max(2 * Limits.PART_BYTES, RATIO * packed);
  }

  /** Opens an archive, unless its table of contents would fill the heap. */
  private static ZipFile openZip(Payload payload) throws IOException {
    var channel =
        new PayloadChannel(
            payload, MAX_TABLE_BYTES, "it is a zip archive with too many files to be a document");
    ZipFile zip = ZipFile.builder().setSeekableByteChannel(channel).get();
    channel.allowAll();
    return zip;
  }

  /**
   * Judges a document's files before a parser sees any of them. Throws unless the stated sizes are
   * within the limits, and true.
   */
  private static void checkSizes(ZipFile zip, long packed) throws IOException {
    List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
    if (entries.size() > MAX_FILES) {
      throw new StreamException("it holds more than " + MAX_FILES + " files");
    }
    long whole = mostFor(packed);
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
