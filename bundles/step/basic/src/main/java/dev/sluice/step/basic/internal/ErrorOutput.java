package dev.sluice.step.basic.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.charset.Charset;
import java.util.function.Consumer;

/**
 * What one run of a command writes to stderr. It logs whole lines, and keeps the end for a failure.
 */
final class ErrorOutput {
  private static final Logger LOG = System.getLogger(ErrorOutput.class.getName());
  private static final int MAX_LINES = 100;
  private static final int MAX_LINE = 1000;
  private static final int TAIL = 1000;

  private final String label;
  private final Consumer<String> log;
  private final long maxLines;
  private final StringBuilder line = new StringBuilder();
  private final StringBuilder tail = new StringBuilder();
  private long lines;

  /** Each line in the log starts with {@code label}. */
  ErrorOutput(String label) {
    this(label, line -> LOG.log(Level.WARNING, line), MAX_LINES);
  }

  /** The same for a log that has a limit of its own. */
  ErrorOutput(String label, Consumer<String> log) {
    this(label, log, Long.MAX_VALUE);
  }

  private ErrorOutput(String label, Consumer<String> log, long maxLines) {
    this.label = label;
    this.log = log;
    this.maxLines = maxLines;
  }

  /** Blocks until the command has closed its end, and returns the number of lines. */
  long readAll(InputStream errors) throws IOException {
    try (var text = new InputStreamReader(errors, Charset.defaultCharset())) {
      var buffer = new char[1024];
      for (int count = text.read(buffer); count >= 0; count = text.read(buffer)) {
        add(buffer, count);
      }
    }
    endLine();
    if (lines > maxLines) {
      log.accept(label + ": " + (lines - maxLines) + " more lines are not shown");
    }
    return lines;
  }

  /** The last words, as one line. */
  synchronized String tail() {
    return tail.toString().strip().replaceAll("\\s*\\R\\s*", " | ");
  }

  private synchronized void add(char[] text, int count) {
    tail.append(text, 0, count).delete(0, Math.max(0, tail.length() - TAIL));
    for (int i = 0; i < count; i++) {
      if (text[i] == '\n' || text[i] == '\r') {
        endLine();
      } else if (line.length() < MAX_LINE) {
        line.append(text[i]);
      }
    }
  }

  private void endLine() {
    if (!line.isEmpty() && ++lines <= maxLines) {
      log.accept(label + ": " + line);
    }
    line.setLength(0);
  }
}
