package dev.sluice.step.office.internal;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.poi.openxml4j.exceptions.InvalidFormatException;
import org.apache.poi.openxml4j.opc.OPCPackage;
import org.apache.poi.openxml4j.util.ZipFileZipEntrySource;
import org.apache.tika.detect.microsoft.ooxml.OPCPackageDetector;
import org.apache.tika.exception.EncryptedDocumentException;
import org.apache.tika.exception.TikaException;
import org.apache.tika.extractor.EmbeddedDocumentExtractor;
import org.apache.tika.io.TikaInputStream;
import org.apache.tika.metadata.Metadata;
import org.apache.tika.metadata.TikaCoreProperties;
import org.apache.tika.mime.MediaType;
import org.apache.tika.parser.ParseContext;
import org.apache.tika.parser.microsoft.OfficeParserConfig;
import org.apache.tika.parser.microsoft.ooxml.OOXMLParser;
import org.apache.tika.parser.microsoft.ooxml.OPCPackageWrapper;
import org.apache.tika.parser.odf.OpenDocumentContentParser;
import org.xml.sax.ContentHandler;
import org.xml.sax.SAXException;

/** Runs Tika's streaming parsers on an archive that is already open. */
final class Parsers {
  private static final Pattern READABLE =
      Pattern.compile("(wordprocessing|spreadsheet|presentation)ml|ms-(word|excel|powerpoint)");

  private Parsers() {}

  static void parse(OfficeFormat format, ZipFile zip, ContentHandler xhtml)
      throws IOException, InvalidFormatException, SAXException, TikaException {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    // The libraries look for their resources there.
    thread.setContextClassLoader(Parsers.class.getClassLoader());
    try {
      if (format == OfficeFormat.OPEN_DOCUMENT) {
        parseOpenDocument(zip, xhtml);
      } else {
        parseOfficeOpenXml(zip, xhtml);
      }
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  private static void parseOpenDocument(ZipFile zip, ContentHandler xhtml)
      throws IOException, SAXException, TikaException {
    if (OfficeFormat.start(zip, "META-INF/manifest.xml").contains(":encryption-data")) {
      throw new EncryptedDocumentException();
    }
    // The styles of a text hold its headers and footers; those of others hold placeholders.
    boolean isText = OfficeFormat.start(zip, "mimetype").contains("opendocument.text");
    boolean styled = isText && zip.getEntry("styles.xml") != null;
    for (String name : styled ? List.of("content.xml", "styles.xml") : List.of("content.xml")) {
      ZipArchiveEntry entry = zip.getEntry(name);
      if (entry == null) {
        throw new IOException("it has no " + name);
      }
      try (InputStream in = zip.getInputStream(entry)) {
        new OpenDocumentContentParser().parse(in, xhtml, new Metadata(), context());
      }
    }
  }

  private static void parseOfficeOpenXml(ZipFile zip, ContentHandler xhtml)
      throws IOException, InvalidFormatException, SAXException, TikaException {
    try (TikaInputStream in = TikaInputStream.get(new byte[0])) {
      OPCPackage parts = OPCPackage.open(new ZipFileZipEntrySource(zip));
      in.setOpenContainer(new OPCPackageWrapper(parts));
      MediaType type = OPCPackageDetector.detectOfficeOpenXML(parts);
      if (type == null || !READABLE.matcher(type.toString()).find()) {
        throw OfficeFormat.refusal(String.valueOf(type));
      }
      var metadata = new Metadata();
      new OOXMLParser().parse(in, xhtml, metadata, context());
      // Tika only notes that it gave up on a part halfway.
      for (String warning : metadata.getValues(TikaCoreProperties.TIKA_META_EXCEPTION_WARNING)) {
        if (warning.contains("SAX")) {
          throw new IOException("some of its XML is malformed");
        }
      }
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
