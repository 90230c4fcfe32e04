package dev.sluice.step.office.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Lays out HTML's elements as plain text: a line for each block, and a tab between cells. A note or
 * a text box follows the paragraph or the row that it lies in.
 */
final class Layout {
  private static final int BUFFER = 8192;
  private static final Set<String> CELLS = Set.of("td", "th");
  private static final Set<String> UNSEEN = Set.of("script", "style", "template");

  /** The elements that may lie inside a word. Any other parts the words around it. */
  private static final Set<String> INLINE =
      Set.of(
          ("a abbr b bdi bdo big cite code data del dfn em font i img ins kbd mark nobr q s samp small"
                  + " span strike strong sub sup time tt u var wbr")
              .split(" ", -1));

  /** A cell or an aside that is open. */
  private static final class Box {
    final Lines lines = new Lines();
    final @Nullable Table table;
    int wide = 1;
    int high = 1;

    Box(@Nullable Table table) {
      this.table = table;
    }
  }

  private final Writer out;
  private final long most;
  private final Lines page = new Lines();
  private final Deque<Box> boxes = new ArrayDeque<>();
  private final Deque<Table> tables = new ArrayDeque<>();
  private final Lines asides = new Lines();
  private long written;
  private int unseen;
  private int preformatted;

  /** Fails once the text has more than {@code most} characters. */
  Layout(OutputStream out, long most) {
    this.out = new OutputStreamWriter(out, UTF_8);
    this.most = most;
  }

  /** A count as an attribute gives it, or 1. */
  static int count(@Nullable String attribute) {
    String text = attribute == null ? "" : attribute.strip();
    return text.matches("\\d{1,9}") ? Math.max(1, Integer.parseInt(text)) : 1;
  }

  void open(String element) {
    unseen += UNSEEN.contains(element) ? 1 : 0;
    preformatted += element.equals("pre") ? 1 : 0;
    current().shaped |= element.equals("pre") || element.equals("table");
    if (CELLS.contains(element)) {
      boxes.push(new Box(tables.isEmpty() ? new Table() : tables.element()));
    } else if (element.equals("img")) {
      current().owe(Lines.Gap.SPACE);
    } else if (!INLINE.contains(element)) {
      endLine();
    }
    if (element.equals("table")) {
      tables.push(new Table());
    }
  }

  void close(String element) {
    unseen -= UNSEEN.contains(element) ? 1 : 0;
    preformatted -= element.equals("pre") ? 1 : 0;
    if (CELLS.contains(element)) {
      endCell(1);
    } else if (element.equals("tr") || element.equals("table")) {
      endRow(1);
    } else if (!INLINE.contains(element)) {
      endLine();
    }
    if (element.equals("table")) {
      tables.poll();
    }
  }

  void text(CharSequence text) {
    Lines lines = current();
    for (int i = 0; unseen == 0 && i < text.length(); i++) {
      char c = text.charAt(i);
      if (preformatted == 0 && (Character.isWhitespace(c) || c == '\u00A0')) {
        lines.owe(Lines.Gap.SPACE);
      } else if (c != '\u00AD') {
        lines.append(c);
      }
    }
    drain(lines);
  }

  /** Says how many columns and rows the open cell covers. */
  void span(int wide, int high) {
    Box cell = boxes.peek();
    if (cell != null) {
      cell.wide = wide;
      cell.high = high;
    }
  }

  /** Passes over columns that have no cell in this row. */
  void skip(int columns) {
    Optional.ofNullable(tables.peek()).ifPresent(table -> table.skip(columns));
  }

  /** Whether the open cell or aside has no text so far. */
  boolean isBlank() {
    return !current().hasStarted();
  }

  /** The text of the open cell so far. */
  String shown() {
    return current().text.toString();
  }

  void replace(String shown) {
    current().text.replace(0, current().text.length(), shown);
  }

  /** Ends a cell that stands for so many alike. */
  void endCell(int times) {
    Box cell = boxes.poll();
    if (cell == null || cell.table == null || tables.isEmpty()) {
      Optional.ofNullable(cell).ifPresent(stray -> current().add(stray.lines.text.toString()));
    } else if (times > 1 && !cell.lines.hasStarted()) {
      cell.table.skip(times);
    } else {
      for (int i = 0; i < times; i++) {
        cell.table.add(cell.lines, cell.wide, cell.high);
      }
    }
  }

  /** Ends a row that stands for so many alike. */
  void endRow(int times) {
    String row = tables.isEmpty() ? "" : tables.element().endRow(Limits.PART_BYTES);
    for (int i = 0; i < times && !row.isEmpty(); i++) {
      current().add(row);
      drain(current());
    }
    endLine();
  }

  void beginAside() {
    boxes.push(new Box(null));
  }

  void endAside() {
    Optional.ofNullable(boxes.poll()).ifPresent(aside -> asides.add(aside.lines.text.toString()));
    drain(asides);
    if (page.isBetweenLines() && tables.isEmpty() && boxes.isEmpty()) {
      endLine();
    }
  }

  /** Ends the last line. */
  void finish() throws IOException {
    while (!boxes.isEmpty()) {
      endCell(1);
    }
    endRow(1);
    out.append(page.text).append(page.hasStarted() ? "\n" : "").flush();
  }

  private Lines current() {
    return boxes.isEmpty() ? page : boxes.element().lines;
  }

  private void endLine() {
    current().owe(Lines.Gap.LINE);
    if (boxes.isEmpty() && !asides.text.isEmpty()) {
      page.add(asides.text.toString().replaceFirst("^\n", ""));
      asides.text.setLength(0);
    }
  }

  private void drain(Lines lines) {
    long limit = lines == page ? most - written : Limits.PART_BYTES;
    if (lines.text.length() > limit) {
      throw new StreamException("its text is past the limit for a document of its size");
    }
    if (lines == page && page.text.length() >= BUFFER) {
      try {
        out.append(page.text);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      written += page.text.length();
      page.text.setLength(0);
    }
  }
}
