package dev.sluice.ops.lcc.internal;

import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.StringReader;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongPredicate;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Lays out the settings that a node's XML describes, and names them as JMRI does. */
final class Cdi {
  private static final int MAX_ELEMENTS = 200_000;
  private static final int MAX_DEPTH = 32;
  private static final int MAX_PATH = 1000;

  final List<Setting> settings = new ArrayList<>();

  /** The paths of what holds data that is not a plain value, such as a blob. */
  final List<String> unsupported = new ArrayList<>();

  private int space;
  private long address;
  private int elements;

  /** An element, and its place among all that its parent holds, white space too. */
  private record Child(Element element, int index) {}

  static Cdi parse(String xml) {
    var cdi = new Cdi();
    try {
      for (Child segment : children(root(xml), "segment")) {
        cdi.space = (int) number(segment.element(), "space", 0);
        cdi.address = number(segment.element(), "origin", 0);
        cdi.layOut(segment.element(), name(segment, "seg"));
      }
    } catch (IOException
        | SAXException
        | ParserConfigurationException
        | IllegalArgumentException e) {
      throw StreamException.in("cannot use the node's CDI", e);
    }
    return cdi;
  }

  private void layOut(Element group, String prefix) {
    for (Child child : children(group, "*")) {
      Element element = child.element();
      String path = prefix + "." + name(child, "child");
      count(path);
      address += number(element, "offset", 0);
      switch (element.getTagName()) {
        case "group" -> {
          long copies = number(element, "replication", 1);
          for (long i = 0; i < Math.max(1, copies); i++) {
            count(path);
            layOut(element, copies > 1 ? path + "(" + i + ")" : path);
          }
        }
        case "int" ->
            add(path, size(element, 1, size -> size <= 8), new Value.Whole(range(element)));
        case "float" ->
            add(
                path,
                size(element, 4, Set.of(2L, 4L, 8L)::contains),
                new Value.Real(range(element)));
        case "string" -> add(path, size(element, 1, size -> size <= 0xFFFF), new Value.Text());
        case "eventid" -> add(path, 8, new Value.Event());
        case "bit" ->
            throw new IllegalArgumentException(
                path + " is a bit field, which has no agreed layout");
        // Writing to an action sets it off.
        case "action" -> address += number(element, "size", 1);
        default -> {
          long size = number(element, "size", element.getTagName().equals("blob") ? 10 : 0);
          if (size > 0) {
            unsupported.add(path);
            address += size;
          }
        }
      }
    }
  }

  private void count(String path) {
    if (++elements > MAX_ELEMENTS || path.length() > MAX_PATH) {
      throw new IllegalArgumentException("it describes too many settings, or too long a path");
    }
  }

  private void add(String path, int size, Value value) {
    if (space < 0 || space > 0xFF || address < 0 || address + size > 1L << 32) {
      throw new IllegalArgumentException(path + " lies outside every space");
    }
    settings.add(new Setting(path, space, address, size, value));
    address += size;
  }

  private static Element root(String xml)
      throws IOException, SAXException, ParserConfigurationException {
    DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
    factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
    factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
    factory.setAttribute("jdk.xml.maxElementDepth", MAX_DEPTH);
    DocumentBuilder builder = factory.newDocumentBuilder();
    builder.setErrorHandler(new DefaultHandler());
    String bare = xml.replaceFirst("^[\uFEFF\\s]+", "");
    return builder.parse(new InputSource(new StringReader(bare))).getDocumentElement();
  }

  private static Value.Range range(Element number) {
    var choices = new LinkedHashMap<String, String>();
    for (Child map : children(number, "map")) {
      for (Child relation : children(map.element(), "relation")) {
        choices.put(
            text(relation.element(), "property").orElse("").strip(),
            text(relation.element(), "value").orElse("").strip());
      }
    }
    return new Value.Range(bound(number, "min"), bound(number, "max"), choices);
  }

  private static Optional<BigDecimal> bound(Element number, String tag) {
    return text(number, tag)
        .map(String::strip)
        .filter(text -> text.matches("[-+]?\\d+(\\.\\d+)?([eE][-+]?\\d{1,3})?"))
        .map(BigDecimal::new);
  }

  private static String name(Child child, String unnamed) {
    return text(child.element(), "name")
        .filter(name -> !name.isBlank())
        .orElse(unnamed + child.index());
  }

  private static int size(Element element, int usual, LongPredicate allowed) {
    long size = number(element, "size", usual);
    if (size < 1 || !allowed.test(size)) {
      throw new IllegalArgumentException("no " + element.getTagName() + " has " + size + " bytes");
    }
    return (int) size;
  }

  private static long number(Element element, String attribute, long usual) {
    String text = element.getAttribute(attribute).strip();
    if (!text.matches("([-+]?\\d{1,10})?")) {
      throw new IllegalArgumentException(
          "the " + attribute + " of a " + element.getTagName() + " is not a number");
    }
    return text.isEmpty() ? usual : Long.parseLong(text);
  }

  private static Optional<String> text(Element parent, String tag) {
    return children(parent, tag).stream()
        .findFirst()
        .map(child -> child.element().getTextContent());
  }

  private static List<Child> children(Element parent, String tag) {
    var found = new ArrayList<Child>();
    NodeList all = parent.getChildNodes();
    for (int i = 0; i < all.getLength(); i++) {
      if (all.item(i) instanceof Element element
          && (tag.equals("*") || element.getTagName().equals(tag))) {
        found.add(new Child(element, i));
      }
    }
    return found;
  }
}
