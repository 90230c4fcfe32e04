package dev.sluice.step.office.internal;

/** Text that is being written, with the gap that is owed before its next word. */
final class Lines {
  /** Weakest first. */
  enum Gap {
    NONE,
    SPACE,
    LINE
  }

  final StringBuilder text = new StringBuilder();

  /** Whether it holds a table or a listing, whose lines must stay as they are. */
  boolean shaped;

  private Gap gap = Gap.LINE;
  private boolean started;

  void owe(Gap more) {
    if (more.compareTo(gap) > 0) {
      gap = more;
    }
  }

  boolean isBetweenLines() {
    return gap == Gap.LINE;
  }

  boolean hasStarted() {
    return started;
  }

  void append(char c) {
    if (started && gap != Gap.NONE) {
      text.append(gap == Gap.SPACE ? ' ' : '\n');
    }
    started = true;
    gap = Gap.NONE;
    text.append(c);
  }

  /** Adds lines of their own, unless they are empty. */
  void add(String lines) {
    if (!lines.isEmpty()) {
      owe(Gap.LINE);
      append(lines.charAt(0));
      text.append(lines, 1, lines.length());
      owe(Gap.LINE);
    }
  }
}
