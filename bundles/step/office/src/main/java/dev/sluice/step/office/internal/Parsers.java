package dev.sluice.step.office.internal;

import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.poi.openxml4j.exceptions.InvalidFormatException;
import org.apache.poi.openxml4j.opc.OPCPackage;
import org.apache.poi.openxml4j.util.ZipFileZipEntrySource;
import org.apache.tika.exception.TikaException;
import org.apache.tika.extractor.EmbeddedDocumentExtractor;
import org.apache.tika.io.TikaInputStream;
import org.apache.tika.metadata.Metadata;
import org.apache.tika.parser.ParseContext;
import org.apache.tika.parser.microsoft.OfficeParserConfig;
import org.apache.tika.parser.microsoft.ooxml.OOXMLParser;
import org.apache.tika.parser.odf.OpenDocumentParser;
import org.xml.sax.ContentHandler;
import org.xml.sax.SAXException;

/** Runs Tika's streaming parsers on an archive that is already open. */
final class Parsers {
  private Parsers() {}

  static void parse(OfficeFormat format, ZipFile zip, ContentHandler xhtml)
      throws IOException, InvalidFormatException, SAXException, TikaException {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    // The libraries look for their resources there.
    thread.setContextClassLoader(Parsers.class.getClassLoader());
    try (TikaInputStream in = TikaInputStream.get(new byte[0])) {
      var metadata = new Metadata();
      if (format == OfficeFormat.OPEN_DOCUMENT) {
        in.setOpenContainer(zip);
        new OpenDocumentParser().parse(in, xhtml, metadata, context());
      } else {
        in.setOpenContainer(OPCPackage.open(new ZipFileZipEntrySource(zip)));
        new OOXMLParser().parse(in, xhtml, metadata, context());
      }
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  private static ParseContext context() {
    var office = new OfficeParserConfig();
    office.setUseSAXDocxExtractor(true);
    office.setUseSAXPptxExtractor(true);
    office.setIncludeSlideMasterContent(false);
    office.setConcatenatePhoneticRuns(false);
    var context = new ParseContext();
    context.set(OfficeParserConfig.class, office);
    context.set(Locale.class, Locale.US);
    context.set(EmbeddedDocumentExtractor.class, new NoAttachments());
    return context;
  }

  /** Leaves pictures and attached files alone. */
  private static final class NoAttachments implements EmbeddedDocumentExtractor {
    @Override
    public boolean shouldParseEmbedded(Metadata metadata) {
      return false;
    }

    @Override
    public void parseEmbedded(InputStream in, ContentHandler out, Metadata about, boolean html) {}
  }
}
