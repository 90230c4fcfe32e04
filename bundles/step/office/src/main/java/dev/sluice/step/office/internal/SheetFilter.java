package dev.sluice.step.office.internal;

import dev.sluice.api.stream.StreamException;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.AttributesImpl;
import org.xml.sax.helpers.XMLFilterImpl;

/**
 * Hands Tika each number of a workbook as text, since it knows only one of Excel's two calendars.
 * Headers and footers go straight to the layout, without their codes.
 */
final class SheetFilter extends XMLFilterImpl {
  private static final Pattern MARGIN = Pattern.compile("(odd|even|first)(Header|Footer)");
  private static final Pattern CODE = Pattern.compile("&(?:(&)|\"[^\"]*\"|\\d+|K\\w{6}|[A-Z])");

  private final Layout layout;
  private final NumberFormats formats;
  private final Runnable uncalculated;
  private final StringBuilder value = new StringBuilder();
  private final StringBuilder formula = new StringBuilder();
  private @Nullable StringBuilder gathering;
  private boolean inStyles;
  private boolean inCell;
  private boolean isNumber;
  private boolean hasFormula;
  private boolean hasValue;
  private int style;

  /** Runs {@code uncalculated} for each formula that has no value. */
  SheetFilter(Layout layout, NumberFormats formats, Runnable uncalculated) {
    this.layout = layout;
    this.formats = formats;
    this.uncalculated = uncalculated;
  }

  @Override
  public void startElement(String namespace, String name, String written, Attributes attributes)
      throws SAXException {
    inStyles |= name.equals("cellXfs");
    if (name.equals("numFmt")) {
      formats.define(text(attributes, "numFmtId"), text(attributes, "formatCode"));
    } else if (name.equals("xf") && inStyles) {
      formats.addStyle(text(attributes, "numFmtId"));
    } else if (name.equals("c") && namespace.contains("spreadsheetml")) {
      super.startElement(namespace, name, written, startCell(attributes));
      return;
    } else if (inCell && (name.equals("v") || name.equals("f"))) {
      gathering = name.equals("v") ? value : formula;
      hasFormula |= name.equals("f");
      hasValue |= name.equals("v") && !isNumber;
      return;
    } else if (!inCell && MARGIN.matcher(name).matches()) {
      value.setLength(0);
      gathering = value;
    }
    hasValue |= name.equals("is");
    super.startElement(namespace, name, written, attributes);
  }

  @Override
  public void characters(char[] text, int start, int length) throws SAXException {
    if (gathering == null) {
      super.characters(text, start, length);
    } else if (gathering.append(text, start, length).length() > Limits.PART_BYTES) {
      throw new StreamException("a cell is past the limit of " + Limits.PART_BYTES + " characters");
    }
  }

  @Override
  public void endElement(String namespace, String name, String written) throws SAXException {
    inStyles &= !name.equals("cellXfs");
    if (gathering != null) {
      gathering = null;
      if (inCell) {
        return;
      }
      layout.beginAside();
      layout.text(CODE.matcher(value).replaceAll(code -> code.group(1) == null ? " " : "&"));
      layout.endAside();
    } else if (inCell && name.equals("c")) {
      inCell = false;
      String shown = shown();
      if (!shown.isEmpty()) {
        super.startElement(namespace, "v", "v", new AttributesImpl());
        super.characters(shown.toCharArray(), 0, shown.length());
        super.endElement(namespace, "v", "v");
      }
    }
    super.endElement(namespace, name, written);
  }

  private Attributes startCell(Attributes given) {
    String type = text(given, "t");
    String number = text(given, "s");
    inCell = true;
    isNumber = type.isEmpty() || type.equals("n");
    hasFormula = false;
    hasValue = false;
    style =
        number.length() < 6 && number.chars().allMatch(Character::isDigit) && !number.isEmpty()
            ? Integer.parseInt(number)
            : 0;
    value.setLength(0);
    formula.setLength(0);
    var attributes = new AttributesImpl();
    attributes.addAttribute("", "t", "t", "CDATA", isNumber || type.equals("d") ? "str" : type);
    if (given.getValue("r") != null) {
      attributes.addAttribute("", "r", "r", "CDATA", given.getValue("r"));
    }
    return attributes;
  }

  private String shown() {
    if (value.isEmpty() && hasFormula && !hasValue) {
      uncalculated.run();
      return "=" + formula;
    }
    return isNumber && !value.isEmpty() ? formats.show(value.toString(), style) : value.toString();
  }

  private static String text(Attributes attributes, String name) {
    return Objects.requireNonNullElse(attributes.getValue(name), "");
  }
}
