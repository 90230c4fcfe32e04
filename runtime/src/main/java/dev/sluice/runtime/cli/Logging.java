package dev.sluice.runtime.cli;

import java.util.logging.ConsoleHandler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Sends what bundles log to standard error, a line each. {@code -Dsluice.debug=true} shows all. */
final class Logging {
  private static final boolean DEBUG = Boolean.getBoolean("sluice.debug");

  /** Held here, because the JDK forgets the level of a logger that nobody holds. */
  private static final Logger OURS = Logger.getLogger("dev.sluice");

  private static final Logger STREAMS = Logger.getLogger(LogFormat.STREAMS);
  private static final LogFormat FORMAT = new LogFormat(DEBUG);

  private Logging() {}

  static void toStandardError() {
    var handler = new ConsoleHandler();
    handler.setLevel(Level.ALL);
    handler.setFormatter(FORMAT);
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

  static void useJson() {
    FORMAT.useJson();
  }

  static void includeEveryStream() {
    STREAMS.setLevel(Level.FINE);
  }

  /** Prints a message whatever the level, in the log's format. */
  static void say(String message) {
    System.err.print(FORMAT.format(new LogRecord(Level.INFO, message)));
  }
}
