package dev.sluice.step.office.internal;

import java.nio.CharBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import org.xml.sax.Attributes;
import org.xml.sax.helpers.DefaultHandler;

/** Hands the body of Tika's XHTML to a layout. */
final class BodyHandler extends DefaultHandler {
  /** The classes that Tika gives to what stands apart from the running text. */
  private static final Set<String> ASIDES =
      Set.of("footnote", "endnote", "comment", "note", "annotation");

  private enum Open {
    ELEMENT,
    ASIDE,
    /** A cell's comment, which has no end of its own. */
    REMARK
  }

  private final Layout layout;
  private final Deque<Open> open = new ArrayDeque<>();
  private boolean inBody;
  private boolean inSheet;
  private boolean inCell;

  BodyHandler(Layout layout) {
    this.layout = layout;
  }

  @Override
  public void startElement(String namespace, String name, String written, Attributes attributes) {
    String kind = String.valueOf(attributes.getValue("class"));
    inBody |= name.equals("body");
    inSheet |= name.equals("div") && kind.equals("sheet");
    inCell |= inSheet && name.equals("td");
    if (inCell && name.equals("br") && open.peek() != Open.REMARK) {
      layout.beginAside();
      open.push(Open.REMARK);
    }
    if (ASIDES.contains(kind)) {
      layout.beginAside();
      open.push(Open.ASIDE);
    } else {
      layout.open(name);
      open.push(Open.ELEMENT);
    }
  }

  @Override
  public void endElement(String namespace, String name, String written) {
    inCell &= !name.equals("td");
    if (open.peek() == Open.REMARK) {
      open.pop();
      layout.endAside();
    }
    if (open.poll() == Open.ASIDE) {
      layout.endAside();
    } else {
      layout.close(name);
    }
  }

  @Override
  public void characters(char[] text, int start, int length) {
    if (inBody) {
      layout.text(CharBuffer.wrap(text, start, length));
    }
  }

  @Override
  public void ignorableWhitespace(char[] text, int start, int length) {
    characters(text, start, length);
  }
}
