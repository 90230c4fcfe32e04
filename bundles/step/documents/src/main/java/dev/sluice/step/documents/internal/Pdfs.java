package dev.sluice.step.documents.internal;

import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.apache.fontbox.FontBoxFont;
import org.apache.fontbox.ttf.TTFParser;
import org.apache.fontbox.ttf.TrueTypeFont;
import org.apache.pdfbox.io.RandomAccessReadBuffer;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.encryption.InvalidPasswordException;
import org.apache.pdfbox.pdmodel.font.CIDFontMapping;
import org.apache.pdfbox.pdmodel.font.FontMapper;
import org.apache.pdfbox.pdmodel.font.FontMappers;
import org.apache.pdfbox.pdmodel.font.FontMapping;
import org.apache.pdfbox.pdmodel.font.PDCIDSystemInfo;
import org.apache.pdfbox.pdmodel.font.PDFontDescriptor;
import org.jspecify.annotations.Nullable;

/** Opens PDFs with PDFBox. */
final class Pdfs {
  static final String CONTENT_TYPE = "application/pdf";

  static {
    FontMappers.set(new OneFont());
  }

  private Pdfs() {}

  /** A document, and the parser that goes on fetching its objects. Closing it frees its spool. */
  record Opened(PDDocument document, BoundedParser parser) implements Closeable {
    @Nullable String title() {
      return document.getDocumentInformation().getTitle();
    }

    @Override
    public void close() throws IOException {
      document.close();
    }
  }

  /** Closes the payload with the document, or if it throws. */
  static Opened open(Payload payload, BoundedParser.Purpose purpose) {
    var bytes = new PayloadReader(payload);
    try {
      var parser = new BoundedParser(bytes, purpose);
      PDDocument document = parser.parse();
      parser.check();
      if (document.getNumberOfPages() == 0) {
        throw new IOException("it has no pages");
      }
      return new Opened(document, parser);
    } catch (IOException | RuntimeException e) {
      bytes.close();
      if (e instanceof StreamException refusal) {
        throw refusal;
      }
      throw e instanceof InvalidPasswordException
          ? new StreamException("the PDF needs a password", e)
          : StreamException.in("not a readable PDF", e);
    }
  }

  /**
   * Text needs no glyphs, so PDFBox's own font stands in for any that a PDF lacks. Otherwise it
   * would scan the machine's fonts for seconds and write a cache into the user's home.
   */
  private static final class OneFont implements FontMapper {
    private final TrueTypeFont font = load();

    private static TrueTypeFont load() {
      String resource = "/org/apache/pdfbox/resources/ttf/LiberationSans-Regular.ttf";
      try (InputStream in = PDDocument.class.getResourceAsStream(resource)) {
        return new TTFParser().parse(new RandomAccessReadBuffer(in));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public FontMapping<TrueTypeFont> getTrueTypeFont(String name, PDFontDescriptor descriptor) {
      return new FontMapping<>(font, true);
    }

    @Override
    public FontMapping<FontBoxFont> getFontBoxFont(String name, PDFontDescriptor descriptor) {
      return new FontMapping<>(font, true);
    }

    @Override
    public CIDFontMapping getCIDFont(
        String name, PDFontDescriptor descriptor, PDCIDSystemInfo info) {
      return new CIDFontMapping(null, font, true);
    }
  }
}
