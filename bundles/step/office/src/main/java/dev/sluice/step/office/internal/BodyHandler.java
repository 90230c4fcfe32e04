package dev.sluice.step.office.internal;

import java.nio.CharBuffer;
import org.xml.sax.Attributes;
import org.xml.sax.helpers.DefaultHandler;

/** Hands the body of Tika's XHTML to a layout. */
final class BodyHandler extends DefaultHandler {
  private final Layout layout;
  private boolean inBody;

  BodyHandler(Layout layout) {
    this.layout = layout;
  }

  @Override
  public void startElement(String namespace, String name, String written, Attributes attributes) {
    inBody |= name.equals("body");
    layout.open(name);
  }

  @Override
  public void endElement(String namespace, String name, String written) {
    layout.close(name);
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
