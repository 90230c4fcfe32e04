package dev.sluice.step.office.internal;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;
import org.xml.sax.helpers.XMLFilterImpl;

/** Looks things up in the small files of a document. */
final class Elements {
  private static final int MOST = 100_000;

  /** An element, with its attributes by local name. Of two, the one in a namespace counts. */
  record Element(Map<String, String> attributes, StringBuilder text) {
    String get(String attribute) {
      return attributes.getOrDefault(attribute, "");
    }
  }

  private Elements() {}

  /** The elements of one name, or none if there is no such file. */
  static List<Element> find(ZipFile zip, String file, String wanted)
      throws IOException, SAXException {
    var found = new ArrayList<Element>();
    ZipArchiveEntry entry = zip.getEntry(file);
    if (entry != null) {
      try (InputStream in = zip.getInputStream(entry)) {
        new FilteringParser(XMLFilterImpl::new).parse(in, collector(wanted, found));
      }
    }
    return found;
  }

  /** An attribute in any namespace. */
  static @Nullable String value(Attributes attributes, String name) {
    for (int i = 0; i < attributes.getLength(); i++) {
      if (attributes.getLocalName(i).equals(name)) {
        return attributes.getValue(i);
      }
    }
    return null;
  }

  private static DefaultHandler collector(String wanted, List<Element> found) {
    return new DefaultHandler() {
      private @Nullable Element open;

      @Override
      public void startElement(String namespace, String name, String written, Attributes given)
          throws SAXException {
        if (name.equals(wanted)) {
          var attributes = new HashMap<String, String>();
          for (int i = 0; i < given.getLength(); i++) {
            if (!given.getURI(i).isEmpty() || !attributes.containsKey(given.getLocalName(i))) {
              attributes.put(given.getLocalName(i), given.getValue(i));
            }
          }
          open = new Element(attributes, new StringBuilder());
          if (found.add(open) && found.size() > MOST) {
            throw new SAXException("it has more than " + MOST + " elements " + wanted);
          }
        }
      }

      @Override
      public void endElement(String namespace, String name, String written) {
        open = null;
      }

      @Override
      public void characters(char[] text, int start, int length) {
        if (open != null) {
          open.text().append(text, start, length);
        }
      }
    };
  }
}
