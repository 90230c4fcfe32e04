package dev.sluice.engine.internal.history;

import dev.sluice.api.gateway.History.Outcome;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * How one stream ended, and its line in version 1 of the history: the components in this order,
 * with tabs between them. A list is its length and then its items. In a text, a backslash escapes
 * itself, and stands before {@code t} for a tab and before {@code n} for a line feed.
 *
 * @param id the microseconds from 1970 to the end
 * @param attempts more than one if it waited out an outage
 */
public record Ending(
    long id,
    Outcome outcome,
    String route,
    String name,
    String reason,
    long bytesIn,
    long bytesOut,
    long millis,
    long attempts,
    Sample outputs,
    Sample missing) {
  private static final int MAX_TEXT = 4096;
  private static final int HEAD_FIELDS = 4;

  /** The first few of {@code count} items. */
  public record Sample(long count, List<String> first) {
    public static final int MAX_LISTED = 20;
    public static final Sample NONE = new Sample(0, List.of());

    public Sample {
      first = List.copyOf(first.subList(0, Math.min(first.size(), MAX_LISTED)));
    }
  }

  /** What a search looks at. The rest of a line is read only if it is wanted. */
  record Head(long id, Outcome outcome, String route, String name, String line) {
    /** Nothing for a line that is damaged. */
    static Optional<Head> read(String line) {
      String[] fields = line.split("\t", HEAD_FIELDS + 1);
      try {
        return fields.length <= HEAD_FIELDS
            ? Optional.empty()
            : Optional.of(
                new Head(
                    Long.parseLong(fields[0]),
                    Outcome.valueOf(fields[1]),
                    unescape(fields[2]),
                    unescape(fields[3]),
                    line));
      } catch (IllegalArgumentException damaged) {
        return Optional.empty();
      }
    }

    /** A line that is damaged further on still tells which stream ended when, and how. */
    Ending whole() {
      Iterator<String> rest = Stream.of(line.split("\t", -1)).skip(HEAD_FIELDS).iterator();
      try {
        return new Ending(
            id,
            outcome,
            route,
            name,
            unescape(rest.next()),
            Long.parseLong(rest.next()),
            Long.parseLong(rest.next()),
            Long.parseLong(rest.next()),
            Long.parseLong(rest.next()),
            sample(rest),
            sample(rest));
      } catch (NumberFormatException | NoSuchElementException damaged) {
        String reason = "the rest of this entry is damaged";
        return new Ending(id, outcome, route, name, reason, 0, 0, 0, 0, Sample.NONE, Sample.NONE);
      }
    }

    private static Sample sample(Iterator<String> fields) {
      long count = Long.parseLong(fields.next());
      var first = new ArrayList<String>();
      for (int left = Integer.parseInt(fields.next()); left > 0; left--) {
        first.add(unescape(fields.next()));
      }
      return new Sample(count, first);
    }
  }

  public static Instant timeOf(long id) {
    return Instant.EPOCH.plus(id, ChronoUnit.MICROS);
  }

  String line() {
    var line = new StringBuilder().append(id).append('\t').append(outcome);
    List.of(route, name, reason).forEach(text -> escape(text, line));
    for (long number : new long[] {bytesIn, bytesOut, millis, attempts}) {
      line.append('\t').append(number);
    }
    for (Sample list : List.of(outputs, missing)) {
      line.append('\t').append(list.count()).append('\t').append(list.first().size());
      list.first().forEach(text -> escape(text, line));
    }
    return line.append('\n').toString();
  }

  private static void escape(String text, StringBuilder line) {
    String kept = text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) + "..." : text;
    line.append('\t').append(kept.replace("\\", "\\\\").replace("\t", "\\t").replace("\n", "\\n"));
  }

  private static String unescape(String field) {
    if (field.indexOf('\\') < 0) {
      return field;
    }
    var text = new StringBuilder();
    for (int i = 0; i < field.length(); i++) {
      char next = field.charAt(i);
      if (next == '\\' && ++i < field.length()) {
        next = field.charAt(i);
        next = next == 't' ? '\t' : next == 'n' ? '\n' : next;
      }
      text.append(next);
    }
    return text.toString();
  }
}
