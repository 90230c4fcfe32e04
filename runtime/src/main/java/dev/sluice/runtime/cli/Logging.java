package dev.sluice.runtime.cli;

import dev.sluice.api.stream.StreamException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.logging.ConsoleHandler;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Sends what bundles log to standard error, a line each. {@code -Dsluice.debug=true} shows all. */
final class Logging {
  private static final boolean DEBUG = Boolean.getBoolean("sluice.debug");

  /** Held here, because the JDK forgets the level of a logger that nobody holds. */
  private static final Logger OURS = Logger.getLogger("dev.sluice");

  private Logging() {}

  static void toStandardError() {
    var handler = new ConsoleHandler();
    handler.setLevel(Level.ALL);
    handler.setFormatter(
        new Formatter() {
          @Override
          public String format(LogRecord entry) {
            return "sluice: %s%s%n".formatted(Exit.printable(formatMessage(entry)), cause(entry));
          }
        });
    Logger root = Logger.getLogger("");
    Stream.of(root.getHandlers()).forEach(root::removeHandler);
    root.addHandler(handler);
    root.setLevel(DEBUG ? Level.INFO : Level.SEVERE);
    OURS.setLevel(DEBUG ? Level.FINE : Level.WARNING);
  }

  /** For commands that keep running, whose log is all that their owner sees. */
  static void includeRoutineEvents() {
    if (!DEBUG) {
      OURS.setLevel(Level.INFO);
    }
  }

  private static String cause(LogRecord entry) {
    Throwable thrown = entry.getThrown();
    if (thrown == null || !DEBUG) {
      return thrown == null ? "" : ": " + Exit.printable(StreamException.describe(thrown));
    }
    var trace = new StringWriter();
    thrown.printStackTrace(new PrintWriter(trace));
    return "\n" + trace;
  }
}
