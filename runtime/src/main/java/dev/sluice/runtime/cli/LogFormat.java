package dev.sluice.runtime.cli;

import dev.sluice.api.stream.StreamException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.StringJoiner;
import java.util.logging.Formatter;
import java.util.logging.LogRecord;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A message as text or as JSON. It may hold a peer's text, which must not steer the terminal. */
final class LogFormat extends Formatter {
  /** The logger whose first parameters are a stream's route, number and name. */
  static final String STREAMS = "dev.sluice.streams";

  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}&&[^\n\t]]");
  private static final Pattern ESCAPED = Pattern.compile("[\"\\\\[^ -~]]");

  private final boolean traces;
  private volatile boolean json;

  LogFormat(boolean traces) {
    this.traces = traces;
  }

  void useJson() {
    json = true;
  }

  @Override
  public String format(LogRecord entry) {
    String message = formatMessage(entry) + cause(entry.getThrown());
    if (!json) {
      // Further lines are indented, so that none can pass for a message of its own.
      return "sluice: "
          + CONTROL.matcher(message).replaceAll("?").replace("\n", "\n  ")
          + System.lineSeparator();
    }
    var line = new StringJoiner(",", "{", "}" + System.lineSeparator());
    line.add("\"time\":" + quote(entry.getInstant())).add("\"level\":" + quote(level(entry)));
    if (STREAMS.equals(entry.getLoggerName())) {
      Object[] stream = entry.getParameters();
      line.add("\"route\":" + quote(stream[0]))
          .add("\"stream\":" + stream[1])
          .add("\"name\":" + quote(stream[2]));
    }
    return line.add("\"message\":" + quote(message)).toString();
  }

  private static String level(LogRecord entry) {
    return switch (entry.getLevel().getName()) {
      case "SEVERE" -> "error";
      case "WARNING" -> "warning";
      case "INFO" -> "info";
      default -> "debug";
    };
  }

  private String cause(@Nullable Throwable thrown) {
    if (thrown == null || !traces) {
      return thrown == null ? "" : ": " + StreamException.describe(thrown);
    }
    var trace = new StringWriter();
    thrown.printStackTrace(new PrintWriter(trace));
    return "\n" + trace;
  }

  private static String quote(Object value) {
    return '"'
        + ESCAPED
            .matcher(value.toString())
            .replaceAll(found -> Matcher.quoteReplacement(escape(found.group())))
        + '"';
  }

  private static String escape(String character) {
    return character.equals("\"") || character.equals("\\")
        ? "\\" + character
        : character.chars().mapToObj("\\u%04x"::formatted).collect(Collectors.joining());
  }
}
