package dev.sluice.step.office.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.poi.openxml4j.util.ZipFileZipEntrySource;
import org.xml.sax.SAXException;

/**
 * The files of a document, in which a presentation's links to its slides have the order of the
 * show. Tika follows those links, and never reads the list that gives the order.
 */
final class OrderedSlides extends ZipFileZipEntrySource {
  private static final String LINKS = "ppt/_rels/presentation.xml.rels";

  private final StringBuilder links =
      new StringBuilder(
          "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">");

  OrderedSlides(ZipFile zip) throws IOException, SAXException {
    super(zip);
    var places = new HashMap<String, String>();
    for (Elements.Element slide : Elements.find(zip, "ppt/presentation.xml", "sldId")) {
      places.put(slide.get("id"), "slide" + (1_000_000 + places.size()));
    }
    List<Elements.Element> all = Elements.find(zip, LINKS, "Relationship");
    all.forEach(link -> link.attributes().compute("Id", (key, id) -> places.getOrDefault(id, id)));
    all.sort(Comparator.comparing(link -> link.get("Id")));
    for (Elements.Element link : all) {
      links.append("<Relationship");
      link.attributes()
          .forEach((key, value) -> links.append(" %s=\"%s\"".formatted(key, escaped(value))));
      links.append("/>");
    }
    links.append("</Relationships>");
  }

  @Override
  public InputStream getInputStream(ZipArchiveEntry entry) throws IOException {
    return entry.getName().equals(LINKS)
        ? new ByteArrayInputStream(links.toString().getBytes(UTF_8))
        : super.getInputStream(entry);
  }

  private static String escaped(String value) {
    return value.replace("&", "&amp;").replace("<", "&lt;").replace("\"", "&quot;");
  }
}
