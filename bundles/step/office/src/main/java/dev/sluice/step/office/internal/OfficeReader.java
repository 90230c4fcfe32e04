package dev.sluice.step.office.internal;

import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.stream.PayloadChannel;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;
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

  private final Spooler spooler;

  @Activate
  public OfficeReader(@Reference Spooler spooler) {
    this.spooler = spooler;
  }

  @Override
  public ByteStream apply(ByteStream document) {
    return ByteStreams.produce(
        document.metadata().withoutLength(), out -> extract(document, out), document::cancel);
  }

  private void extract(ByteStream document, OutputStream out) {
    try (Payload bytes = Async.await(spooler.collect(document));
        ZipFile zip = openZip(bytes)) {
      OfficeFormat format = OfficeFormat.of(zip);
      Inflation.check(zip, bytes.length());
      var layout = new Layout(out);
      Parsers.parse(format, zip, new BodyHandler(layout));
      layout.finish();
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

  /** Opens an archive, unless its table of contents would fill the heap. */
  private static ZipFile openZip(Payload payload) throws IOException {
    var channel =
        new PayloadChannel(
            payload, MAX_TABLE_BYTES, "it is a zip archive with too many files to be a document");
    ZipFile zip = ZipFile.builder().setSeekableByteChannel(channel).get();
    channel.allowAll();
    return zip;
  }
}
