package dev.sluice.step.office.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.Set;

/** Lays out HTML's elements as plain text: a line for each block, and a tab between cells. */
final class Layout {
  private static final Set<String> CELLS = Set.of("td", "th");
  private static final Set<String> UNSEEN = Set.of("script", "style", "template");

  /** The elements that may lie inside a word. Any other parts the words around it. */
  private static final Set<String> INLINE =
      names(
          "a abbr b bdi bdo big cite code data del dfn em font i ins kbd mark nobr q s samp small"
              + " span strike strong sub sup time tt u var wbr");

  /** What is owed before the next word, weakest first. */
  private enum Gap {
    NONE,
    SPACE,
    LINE,
    CELL,
    ROW
  }

  private final Writer out;
  private Gap gap = Gap.NONE;
  private boolean started;
  private int unseen;
  private int preformatted;

  Layout(OutputStream out) {
    this.out = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
  }

  void open(String element) {
    unseen += UNSEEN.contains(element) ? 1 : 0;
    preformatted += element.equals("pre") ? 1 : 0;
    part(element);
  }

  void close(String element) {
    unseen -= UNSEEN.contains(element) ? 1 : 0;
    preformatted -= element.equals("pre") ? 1 : 0;
    if (CELLS.contains(element)) {
      owe(Gap.CELL);
    } else {
      part(element);
    }
  }

  void text(CharSequence text) {
    try {
      for (int i = 0; unseen == 0 && i < text.length(); i++) {
        char c = text.charAt(i);
        if (preformatted == 0 && (Character.isWhitespace(c) || c == '\u00A0')) {
          owe(Gap.SPACE);
        } else if (c != '\u00AD') {
          settle();
          out.write(c);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Ends the last line. */
  void finish() throws IOException {
    if (started) {
      out.write('\n');
    }
    out.flush();
  }

  private void part(String element) {
    if (element.equals("tr") || element.equals("table")) {
      owe(Gap.ROW);
    } else if (!INLINE.contains(element) && !CELLS.contains(element)) {
      owe(Gap.LINE);
    }
  }

  private void owe(Gap more) {
    if (more.compareTo(gap) > 0) {
      gap = more;
    }
  }

  private void settle() throws IOException {
    if (started && gap != Gap.NONE) {
      out.write(gap == Gap.SPACE ? ' ' : gap == Gap.CELL ? '\t' : '\n');
    }
    started = true;
    gap = Gap.NONE;
  }

  private static Set<String> names(String list) {
    return Set.of(list.split(" ", -1));
  }
}
