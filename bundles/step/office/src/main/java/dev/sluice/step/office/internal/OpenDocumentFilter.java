package dev.sluice.step.office.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.xml.sax.Attributes;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.XMLFilterImpl;

/**
 * Lays out the tables and text boxes of an OpenDocument file. Tika would take repeated cells for
 * merged ones, and drop the cells that a merged one covers.
 */
final class OpenDocumentFilter extends XMLFilterImpl {
  private static final List<String> VALUES =
      List.of("value", "date-value", "time-value", "boolean-value", "string-value");

  /** An open row or cell, and what stands for a cell that turns out to have no text. */
  private record Open(int times, String value, String formula, String date) {}

  private final Layout layout;
  private final Runnable uncalculated;
  private final Deque<Open> open = new ArrayDeque<>();
  private boolean spreadsheet;

  /** How deep the parser is in the list of tracked changes, which holds the deleted text. */
  private int tracked;

  /** Runs {@code uncalculated} for each formula that has no value. */
  OpenDocumentFilter(Layout layout, Runnable uncalculated) {
    this.layout = layout;
    this.uncalculated = uncalculated;
  }

  @Override
  public void startElement(String namespace, String name, String written, Attributes attributes)
      throws SAXException {
    if (tracked > 0 || name.equals("tracked-changes")) {
      tracked++;
      return;
    }
    spreadsheet |= name.equals("spreadsheet");
    switch (name) {
      case "table" -> {
        layout.open("table");
        layout.text(spreadsheet ? text(attributes, "name") : "");
      }
      case "table-row" ->
          open.push(new Open(Layout.count(text(attributes, "number-rows-repeated")), "", "", ""));
      case "table-cell", "covered-table-cell" -> {
        layout.open("td");
        open.push(
            new Open(
                Layout.count(text(attributes, "number-columns-repeated")),
                VALUES.stream().map(key -> text(attributes, key)).collect(Collectors.joining()),
                formula(attributes),
                text(attributes, "date-value")));
      }
      case "text-box" -> {
        layout.text(" ");
        layout.beginAside();
      }
      default -> super.startElement(namespace, name, written, attributes);
    }
  }

  @Override
  public void endElement(String namespace, String name, String written) throws SAXException {
    if (tracked > 0) {
      tracked--;
      return;
    }
    switch (name) {
      case "table" -> layout.close("table");
      case "table-row" -> layout.endRow(open.pop().times());
      case "table-cell", "covered-table-cell" -> endCell(open.pop());
      case "text-box" -> layout.endAside();
      default -> super.endElement(namespace, name, written);
    }
  }

  @Override
  public void characters(char[] text, int start, int length) throws SAXException {
    if (tracked == 0) {
      super.characters(text, start, length);
    }
  }

  private void endCell(Open cell) {
    if (cell.date().matches("\\d{4}-.*") && lacksCentury(layout.shown(), cell.date())) {
      layout.replace(cell.date().replace('T', ' '));
    } else if (layout.isBlank() && cell.value().isEmpty() && !cell.formula().isEmpty()) {
      uncalculated.run();
      layout.text(cell.formula());
    } else if (layout.isBlank()) {
      layout.text(cell.value());
    }
    layout.endCell(cell.times());
  }

  private static String text(Attributes attributes, String name) {
    return Objects.requireNonNullElse(Elements.value(attributes, name), "");
  }

  /** Nothing for a formula whose value is the empty text, since that is a value all the same. */
  private static String formula(Attributes cell) {
    String formula = text(cell, "formula");
    return Elements.value(cell, "string-value") != null
        ? ""
        : formula.substring(Math.max(0, formula.indexOf('=')));
  }

  /** Such a date is ambiguous, so the value that is stored stands in for it. */
  private static boolean lacksCentury(String shown, String date) {
    return !shown.contains(date.substring(0, 4))
        && shown.matches("(.*[./ -])?" + date.substring(2, 4) + "([./ -].*)?");
  }
}
