package dev.sluice.step.documents.internal;

import dev.sluice.api.stream.StreamException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.apache.pdfbox.cos.COSArray;
import org.apache.pdfbox.cos.COSBase;
import org.apache.pdfbox.cos.COSName;
import org.apache.pdfbox.cos.COSObject;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.common.PDStream;

/** Finds the damage for which PDFBox would give a page without its text, and only log a line. */
final class PageDamage {
  private static final int ZLIB_HEADER_BYTES = 2;

  private PageDamage() {}

  /** Throws if the page refers to content that the file lacks. */
  static void requireContent(PDPage page) {
    COSBase contents = page.getCOSObject().getItem(COSName.CONTENTS);
    List<? extends COSBase> pieces =
        page.getCOSObject().getDictionaryObject(COSName.CONTENTS) instanceof COSArray many
            ? many.toList()
            : Collections.singletonList(contents);
    if (pieces.stream()
        .anyMatch(piece -> piece instanceof COSObject reference && reference.getObject() == null)) {
      throw new StreamException("the PDF is damaged or cut off: the content of a page is missing");
    }
  }

  /** Throws if the content does not inflate. Many sound files have a wrong checksum or none. */
  static void requireInflating(PDPage page) throws IOException {
    for (Iterator<PDStream> streams = page.getContentStreams(); streams.hasNext(); ) {
      PDStream stream = streams.next();
      if (stream.getFilters().indexOf(COSName.FLATE_DECODE) == 0) {
        var inflater = new Inflater(true);
        try (InputStream raw = stream.getCOSObject().createRawInputStream()) {
          raw.skipNBytes(ZLIB_HEADER_BYTES);
          new InflaterInputStream(raw, inflater).transferTo(OutputStream.nullOutputStream());
        } catch (EOFException unfinished) {
          // Some writers flush the last block and never end it.
        } catch (ZipException e) {
          throw new StreamException(
              "the PDF is damaged: the content of a page does not inflate", e);
        } finally {
          inflater.end();
        }
      }
    }
  }
}
