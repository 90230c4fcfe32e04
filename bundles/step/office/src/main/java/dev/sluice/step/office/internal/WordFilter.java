package dev.sluice.step.office.internal;

import org.xml.sax.Attributes;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.XMLFilterImpl;

/** Tells a layout of a Word document's merged cells and text boxes, which Tika does not mark. */
final class WordFilter extends XMLFilterImpl {
  private final Layout layout;

  /** Whether this is in the record of a tracked change, which tells how things once were. */
  private boolean former;

  WordFilter(Layout layout) {
    this.layout = layout;
  }

  @Override
  public void startElement(String namespace, String name, String written, Attributes attributes)
      throws SAXException {
    super.startElement(namespace, name, written, attributes);
    former |= name.endsWith("PrChange");
    if (name.equals("txbxContent")) {
      layout.text(" ");
      layout.beginAside();
    } else if (name.equals("gridSpan") && !former) {
      layout.span(Layout.count(Elements.value(attributes, "val")), 1);
    } else if (name.equals("gridBefore") && !former) {
      String columns = Elements.value(attributes, "val");
      layout.skip("0".equals(columns) ? 0 : Layout.count(columns));
    }
  }

  @Override
  public void endElement(String namespace, String name, String written) throws SAXException {
    former &= !name.endsWith("PrChange");
    if (name.equals("txbxContent")) {
      layout.endAside();
    }
    super.endElement(namespace, name, written);
  }
}
