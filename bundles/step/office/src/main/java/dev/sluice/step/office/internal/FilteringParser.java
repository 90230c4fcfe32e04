package dev.sluice.step.office.internal;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXNotRecognizedException;
import org.xml.sax.XMLReader;
import org.xml.sax.helpers.DefaultHandler;
import org.xml.sax.helpers.XMLFilterImpl;

/**
 * The XML parser that Tika is given. Each file passes a filter on its way to Tika's handlers, which
 * sees what those would drop. Its limits are our own, since those of the JDK differ by release.
 */
final class FilteringParser extends SAXParser {
  private static final Map<String, String> LIMITS =
      Map.of(
          "jdk.xml.maxGeneralEntitySizeLimit", "0",
          "jdk.xml.totalEntitySizeLimit", "50000000",
          "jdk.xml.entityExpansionLimit", "20",
          "jdk.xml.elementAttributeLimit", "10000",
          "jdk.xml.maxElementDepth", "5000");
  private static final List<String> REFUSED =
      List.of(
          "http://xml.org/sax/features/external-general-entities",
          "http://xml.org/sax/features/external-parameter-entities",
          "http://apache.org/xml/features/nonvalidating/load-external-dtd");

  private final Supplier<XMLFilterImpl> filters;

  FilteringParser(Supplier<XMLFilterImpl> filters) {
    this.filters = filters;
  }

  /** Each call has a reader of its own, since Tika parses a note in the middle of its document. */
  @Override
  public XMLReader getXMLReader() throws SAXException {
    try {
      // Karaf's own copy of this class lacks newDefaultNSInstance.
      SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
      factory.setNamespaceAware(true);
      XMLReader reader = factory.newSAXParser().getXMLReader();
      for (String feature : REFUSED) {
        reader.setFeature(feature, false);
      }
      for (Map.Entry<String, String> limit : LIMITS.entrySet()) {
        reader.setProperty(limit.getKey(), limit.getValue());
      }
      XMLFilterImpl filter = filters.get();
      filter.setParent(reader);
      return filter;
    } catch (ParserConfigurationException e) {
      throw new SAXException(e);
    }
  }

  @Override
  public void parse(InputSource xml, DefaultHandler handler) throws SAXException, IOException {
    XMLReader reader = getXMLReader();
    reader.setContentHandler(handler);
    reader.setErrorHandler(handler);
    reader.parse(xml);
  }

  @Override
  @SuppressWarnings("deprecation")
  public org.xml.sax.Parser getParser() throws SAXException {
    throw new SAXException("SAX 1 is not offered");
  }

  @Override
  public boolean isNamespaceAware() {
    return true;
  }

  @Override
  public boolean isValidating() {
    return false;
  }

  @Override
  public void setProperty(String name, Object value) throws SAXNotRecognizedException {
    throw new SAXNotRecognizedException(name);
  }

  @Override
  public Object getProperty(String name) throws SAXNotRecognizedException {
    throw new SAXNotRecognizedException(name);
  }
}
