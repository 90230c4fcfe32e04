package dev.sluice.step.office.internal;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import javax.xml.parsers.SAXParser;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.poi.openxml4j.exceptions.InvalidFormatException;
import org.apache.poi.openxml4j.opc.OPCPackage;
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
import org.xml.sax.helpers.XMLFilterImpl;

/** Runs Tika's streaming parsers on an archive that is already open. */
final class Parsers {
  private static final Pattern READABLE =
      Pattern.compile("(wordprocessing|spreadsheet|presentation)ml|ms-(word|excel|powerpoint)");

  private Parsers() {}

  /** Runs {@code uncalculated} for each formula that has no value. */
  static void parse(OfficeFormat format, ZipFile zip, Layout layout, Runnable uncalculated)
      throws IOException, InvalidFormatException, SAXException, TikaException {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    // The libraries look for their resources there.
    thread.setContextClassLoader(Parsers.class.getClassLoader());
    try {
      if (format == OfficeFormat.OPEN_DOCUMENT) {
        parseOpenDocument(zip, layout, uncalculated);
      } else {
        parseOfficeOpenXml(zip, layout, uncalculated);
      }
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  private static void parseOpenDocument(ZipFile zip, Layout layout, Runnable uncalculated)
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
        ParseContext context = context(() -> new OpenDocumentFilter(layout, uncalculated));
        new OpenDocumentContentParser().parse(in, new BodyHandler(layout), new Metadata(), context);
      }
    }
  }

  private static void parseOfficeOpenXml(ZipFile zip, Layout layout, Runnable uncalculated)
      throws IOException, InvalidFormatException, SAXException, TikaException {
    try (TikaInputStream in = TikaInputStream.get(new byte[0])) {
      OPCPackage parts = OPCPackage.open(new OrderedSlides(zip));
      in.setOpenContainer(new OPCPackageWrapper(parts));
      MediaType type = OPCPackageDetector.detectOfficeOpenXML(parts);
      if (type == null || !READABLE.matcher(type.toString()).find()) {
        throw OfficeFormat.refusal(String.valueOf(type));
      }
      var metadata = new Metadata();
      Supplier<XMLFilterImpl> filters = () -> new WordFilter(layout);
      if (type.toString().matches(".*(spreadsheetml|ms-excel).*")) {
        var formats = new NumberFormats(zip, mainPart(zip));
        filters = () -> new SheetFilter(layout, formats, uncalculated);
      }
      new OOXMLParser().parse(in, new BodyHandler(layout), metadata, context(filters));
      // Tika only notes that it gave up on a part halfway.
      for (String warning : metadata.getValues(TikaCoreProperties.TIKA_META_EXCEPTION_WARNING)) {
        if (warning.contains("SAX")) {
          throw new IOException("some of its XML is malformed");
        }
      }
    }
  }

  private static String mainPart(ZipFile zip) throws IOException, SAXException {
    return Elements.find(zip, "_rels/.rels", "Relationship").stream()
        .filter(link -> link.get("Type").endsWith("/officeDocument"))
        .map(link -> link.get("Target").replaceFirst("^/", ""))
        .findFirst()
        .orElse("");
  }

  private static ParseContext context(Supplier<XMLFilterImpl> filters) {
    var office = new OfficeParserConfig();
    office.setUseSAXDocxExtractor(true);
    office.setUseSAXPptxExtractor(true);
    office.setIncludeSlideMasterContent(false);
    office.setConcatenatePhoneticRuns(false);
    var context = new ParseContext();
    context.set(OfficeParserConfig.class, office);
    context.set(SAXParser.class, new FilteringParser(filters));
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
