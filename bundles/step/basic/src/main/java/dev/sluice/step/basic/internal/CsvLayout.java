package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.stream.Head;
import dev.sluice.step.basic.internal.CsvDialect.Row;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What stands at the top of a CSV file.
 *
 * @param above the titles and empty rows before the table
 * @param start the index of the table's first byte, after those and any {@code sep=} line
 * @param body the index of the first byte after the header
 */
record CsvLayout(CsvDialect dialect, List<Row> above, int start, int body) {
  /** The most bytes from the start of a file to the end of its header. */
  static final int MAX_TOP = 4 << 20;

  private static final int SAMPLE_ROWS = 50;
  private static final Pattern SEP_LINE =
      Pattern.compile("(?i)\"?sep=([\\t -~])\"?[,;\\t]*(?:\r\n|\n|\r(?=[^\n]))");
  private static final Pattern NUMBER = Pattern.compile("\\s*[+-]?\\d[\\d.,]*\\s*");

  /** What the user has said, which is then not guessed. */
  record Given(
      Optional<Character> separator,
      boolean quotes,
      boolean header,
      Optional<Integer> skip,
      Optional<Escape> escape,
      Optional<Character> comment) {
    Given(Optional<Character> separator, boolean quotes, boolean header, Optional<Integer> skip) {
      this(separator, quotes, header, skip, Optional.empty(), Optional.empty());
    }

    CsvDialect completing(CsvDialect found) {
      return new CsvDialect(
          found.separator(),
          found.lineEnd(),
          quotes,
          escape.equals(Optional.of(Escape.BACKSLASH)),
          comment);
    }
  }

  enum Escape {
    BACKSLASH,
    NONE
  }

  /** Whether a head of UTF-8 is long enough for {@link #of}. */
  static boolean isClear(Head head, Given given) {
    int length = head.bytes().limit();
    if (length < Head.SAMPLE && !head.isSlow()) {
      return false;
    }
    int needed = given.skip().orElse(0) + (head.isSlow() ? 2 : 5);
    return length >= MAX_TOP
        || dialect(head, given).rows(head.bytes(), afterComments(head, given), false, needed).size()
            == needed;
  }

  /** Throws where it would have to guess between a title and a header. */
  static CsvLayout of(Head head, Given given) {
    CsvDialect dialect = dialect(head, given);
    int top = afterComments(head, given);
    List<Row> rows =
        dialect.rows(head.bytes(), top, head.isWhole(), given.skip().orElse(0) + SAMPLE_ROWS);
    int skip = given.skip().orElseGet(() -> given.header() ? titles(rows) : 0);
    if (skip >= rows.size() && !head.isWhole() && (given.header() || skip > 0)) {
      throw new StreamException(
          "its header does not end within 4MiB; close its quotes, or add quotes=false");
    }
    if (given.header()
        && given.skip().isEmpty()
        && given.comment().isEmpty()
        && skip + 1 < rows.size()) {
      refuseComment(rows.subList(skip, rows.size()), skip);
    }
    List<Row> above = rows.subList(0, Math.min(skip, rows.size()));
    int start = above.isEmpty() ? top : above.get(above.size() - 1).end();
    return new CsvLayout(
        dialect, above, start, given.header() && skip < rows.size() ? rows.get(skip).end() : start);
  }

  private static CsvDialect dialect(Head head, Given given) {
    String separators =
        given
            .separator()
            .map(String::valueOf)
            .or(() -> sepLine(head).map(line -> line.group(1)))
            .orElse(CsvDialect.SEPARATORS);
    return CsvDialect.detect(
        head.bytes(),
        afterComments(head, given),
        head.isWhole(),
        separators,
        given.quotes(),
        given::completing);
  }

  /** The comment lines at the top, which no part gets. */
  static List<String> comments(Head head, Given given) {
    int start = afterSepLine(head);
    return UTF_8
        .decode(head.bytes().slice(start, afterComments(head, given) - start))
        .toString()
        .lines()
        .toList();
  }

  private static int afterComments(Head head, Given given) {
    ByteBuffer bytes = head.bytes();
    int start = afterSepLine(head);
    char lineEnd = Bytes.indexOf(bytes, '\n', start, bytes.limit()) < bytes.limit() ? '\n' : '\r';
    while (start < bytes.limit() && given.comment().equals(Optional.of((char) bytes.get(start)))) {
      start = Math.min(Bytes.indexOf(bytes, lineEnd, start, bytes.limit()) + 1, bytes.limit());
    }
    return start;
  }

  /** A header may start with # too, but then no row of names follows it. */
  private static void refuseComment(List<Row> table, int index) {
    Predicate<Row> marked = row -> row.fields().get(0).startsWith("#");
    Predicate<Row> hasNumber = row -> row.fields().stream().anyMatch(NUMBER.asMatchPredicate());
    Row first = table.get(0);
    List<Row> below = table.stream().dropWhile(marked).toList();
    if (marked.test(first)
        && !below.isEmpty()
        && !hasNumber.test(below.get(0))
        && (first.fields().get(0).matches("(?s)#[# ].*") || below.stream().anyMatch(hasNumber))) {
      throw new StreamException(
          "row %d, %s, could be a comment or the header; add comment=# if it is a comment, or skip=%d if it is the header"
              .formatted(index + 1, first.excerpt(), index));
    }
  }

  private static int afterSepLine(Head head) {
    return sepLine(head).map(Matcher::end).orElse(0);
  }

  private static Optional<Matcher> sepLine(Head head) {
    ByteBuffer start = ByteStreams.take(head.bytes(), 256);
    return Optional.of(SEP_LINE.matcher(ISO_8859_1.decode(start))).filter(Matcher::lookingAt);
  }

  /** The number of rows above the header. */
  private static int titles(List<Row> rows) {
    int width =
        rows.stream()
            .filter(row -> row.filled() > 0)
            .collect(
                Collectors.groupingBy(
                    row -> row.fields().size(), TreeMap::new, Collectors.counting()))
            .descendingMap()
            .entrySet()
            .stream()
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(1);
    long widest =
        rows.stream()
            .filter(row -> row.fields().size() == width)
            .mapToLong(Row::filled)
            .max()
            .orElse(0);
    int header = 0;
    while (header < rows.size() && isTitle(rows, header, width, widest)) {
      header++;
    }
    if (header == 0 || header == rows.size()) {
      return 0;
    }
    Row last = rows.get(header - 1);
    List<String> below = rows.get(header).fields();
    if (last.filled() > 0
        && last.fields().size() == 1
        && (below.stream().allMatch(NUMBER.asMatchPredicate())
            || (width == 2 && below.get(below.size() - 1).startsWith(" ")))) {
      // One column, of values such as 1,5 or Smith, John.
      return header - 1;
    }
    boolean setApart = last.filled() == 0 || last.fields().size() < width;
    boolean looksLikeData = rows.get(header).fields().stream().anyMatch(NUMBER.asMatchPredicate());
    if (!setApart && (looksLikeData || width == 2)) {
      throw new StreamException(
          "row %d, %s, could be a title or the header; add skip=%d if it is the header, or skip=%d if it is a title"
              .formatted(header, last.excerpt(), header - 1, header));
    }
    return header;
  }

  /**
   * A title is empty, says one thing in its first cell, or is narrow and has an empty row below.
   */
  private static boolean isTitle(List<Row> rows, int index, int width, long widest) {
    Row row = rows.get(index);
    if (row.filled() == 0 || (row.filled() == 1 && widest > 1 && !row.fields().get(0).isBlank())) {
      return true;
    }
    Predicate<Row> narrow = other -> other.fields().size() < width || 2 * other.filled() <= widest;
    return narrow.test(row)
        && rows.stream().skip(index).takeWhile(narrow).anyMatch(below -> below.filled() == 0);
  }
}
