package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * How a CSV file is written.
 *
 * @param lineEnd LF, with or without a CR before it, or else CR
 * @param quotes whether a quote at the start of a field encloses it
 * @param backslashes whether a backslash makes plain text of the byte after it
 * @param comment what starts a line that is no record
 */
record CsvDialect(
    char separator,
    char lineEnd,
    boolean quotes,
    boolean backslashes,
    Optional<Character> comment) {
  /** The separators that are detected. The first wins a tie. */
  static final String SEPARATORS = "\t;,|";

  /**
   * One record of a sample.
   *
   * @param start the index of its first byte
   * @param end the index after its line end
   */
  record Row(int start, int end, List<String> fields) {
    long filled() {
      return fields.stream().filter(field -> !field.isBlank()).count();
    }

    /** The start of what it says, for a message. */
    String excerpt() {
      String text =
          fields.stream()
              .filter(field -> !field.isBlank())
              .collect(Collectors.joining(", "))
              .replaceAll("\\s+", " ");
      return '"' + (text.length() > 60 ? text.substring(0, 60) + "..." : text) + '"';
    }
  }

  CsvDialect(char separator, char lineEnd, boolean quotes) {
    this(separator, lineEnd, quotes, false, Optional.empty());
  }

  CsvDialect withBackslashes() {
    return new CsvDialect(separator, lineEnd, quotes, true, comment);
  }

  /** Whether {@link CsvRecords} can read it. */
  boolean isStandard() {
    return !backslashes && comment.isEmpty();
  }

  Boundary records(long maxField) {
    return isStandard() ? new CsvRecords(this, maxField, 1) : new CsvScanner(this, maxField);
  }

  boolean endsField(int octet) {
    return octet == separator || octet == '\n' || octet == '\r';
  }

  /**
   * The first records of some UTF-8. The last counts without a line end only if that is {@code
   * whole}.
   */
  List<Row> rows(ByteBuffer sample, int from, boolean whole, int most) {
    var rows = new ArrayList<Row>();
    Boundary records = records(Long.MAX_VALUE);
    ByteBuffer rest = sample.duplicate().position(from);
    while (rest.hasRemaining() && rows.size() < most) {
      int start = rest.position();
      if (records.advance(rest, 1) || whole) {
        String text = UTF_8.decode(sample.slice(start, rest.position() - start)).toString();
        rows.add(new Row(start, rest.position(), fields(withoutLineEnd(text))));
      }
    }
    return rows;
  }

  private static String withoutLineEnd(String text) {
    int end = text.endsWith("\n") ? text.length() - 1 : text.length();
    return text.substring(0, text.startsWith("\r", end - 1) ? end - 1 : end);
  }

  private List<String> fields(String record) {
    var fields = new ArrayList<String>();
    var field = new StringBuilder();
    boolean quoted = false;
    boolean mayOpen = quotes;
    for (int i = 0; i < record.length(); i++) {
      char next = record.charAt(i);
      if (next == '\\' && backslashes && i + 1 < record.length()) {
        field.append(record.charAt(++i));
      } else if (next == '"' && (quoted || mayOpen)) {
        field.append(!quoted && i > 0 && record.charAt(i - 1) == '"' ? "\"" : "");
        quoted = !quoted;
        mayOpen = true;
      } else if (next == separator && !quoted) {
        fields.add(field.toString());
        field.setLength(0);
        mayOpen = quotes;
      } else {
        field.append(next);
        mayOpen = false;
      }
    }
    fields.add(field.toString());
    return fields;
  }

  /** The dialect under which most of a sample's records have the same number of fields. */
  static CsvDialect detect(
      ByteBuffer sample, int from, boolean whole, String separators, boolean quotes) {
    return detect(sample, from, whole, separators, quotes, UnaryOperator.identity());
  }

  /** The same among dialects to which the user has {@code given} more. */
  static CsvDialect detect(
      ByteBuffer sample,
      int from,
      boolean whole,
      String separators,
      boolean quotes,
      UnaryOperator<CsvDialect> given) {
    return separators
        .chars()
        .mapToObj(separator -> withSeparator((char) separator, sample, from, quotes))
        .map(given)
        .map(dialect -> Map.entry(dialect, dialect.fit(sample, from, whole)))
        .max(Map.Entry.comparingByValue())
        .orElseThrow()
        .getKey();
  }

  /** The first line end outside quotes tells which kind the file has. */
  private static CsvDialect withSeparator(
      char separator, ByteBuffer sample, int from, boolean quotes) {
    ByteBuffer toFeed = sample.duplicate().position(from);
    ByteBuffer toReturn = sample.duplicate().position(from);
    var feeds = new CsvDialect(separator, '\n', quotes);
    var returns = new CsvDialect(separator, '\r', quotes);
    boolean hasFeed = new CsvRecords(feeds, Long.MAX_VALUE, 1).advance(toFeed, 1);
    boolean hasReturn = new CsvRecords(returns, Long.MAX_VALUE, 1).advance(toReturn, 1);
    // Some programs end a line with CR CR LF, which is no line end of CR alone.
    boolean alone = hasFeed ? toReturn.position() < toFeed.position() - 2 : toReturn.hasRemaining();
    return hasReturn && alone ? returns : feeds;
  }

  /**
   * The share of records with the commonest number of fields above one. More fields break a tie.
   */
  private double fit(ByteBuffer sample, int from, boolean whole) {
    List<Row> rows = rows(sample, from, whole, 100);
    return rows.stream()
        .map(row -> row.fields().size())
        .filter(width -> width > 1)
        .collect(Collectors.groupingBy(width -> width, Collectors.counting()))
        .entrySet()
        .stream()
        .mapToDouble(same -> (same.getValue() + 0.5 - 0.5 / same.getKey()) / rows.size())
        .max()
        .orElse(0);
  }
}
