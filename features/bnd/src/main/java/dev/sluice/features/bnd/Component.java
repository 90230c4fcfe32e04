package dev.sluice.features.bnd;

import aQute.bnd.osgi.Resource;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** A component of Declarative Services, as its description has it. */
record Component(
    String type, List<String> services, Map<String, String> properties, List<Need> needs) {
  /** A reference, whose target is empty if any service of the type will do. */
  record Need(String service, String target, boolean optional) {}

  static Component read(Resource description) throws Exception {
    Document xml;
    try (InputStream in = description.openInputStream()) {
      xml = DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(in);
    }
    var properties = new HashMap<String, String>();
    elements(xml, "property")
        .forEach(each -> properties.put(each.getAttribute("name"), each.getAttribute("value")));
    return new Component(
        elements(xml, "implementation").get(0).getAttribute("class"),
        elements(xml, "provide").stream().map(each -> each.getAttribute("interface")).toList(),
        properties,
        elements(xml, "reference").stream().map(Component::need).toList());
  }

  private static Need need(Element reference) {
    return new Need(
        reference.getAttribute("interface"),
        reference.getAttribute("target"),
        reference.getAttribute("cardinality").startsWith("0"));
  }

  private static List<Element> elements(Document xml, String name) {
    NodeList found = xml.getElementsByTagName(name);
    return IntStream.range(0, found.getLength()).mapToObj(i -> (Element) found.item(i)).toList();
  }
}
