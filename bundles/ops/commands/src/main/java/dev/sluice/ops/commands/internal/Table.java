package dev.sluice.ops.commands.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Text in aligned columns. A cell may hold a peer's text, which must not steer the terminal. */
final class Table {
  private Table() {}

  /** The heading names the columns, with a space between them. */
  static <T> String of(String heading, List<T> items, Function<T, List<?>> cells) {
    var rows = new ArrayList<List<String>>();
    rows.add(List.of(heading.split(" ", -1)));
    for (T item : items) {
      rows.add(cells.apply(item).stream().map(cell -> printable(cell.toString())).toList());
    }
    int[] widths =
        IntStream.range(0, rows.get(0).size())
            .map(i -> rows.stream().mapToInt(row -> row.get(i).length()).max().orElseThrow())
            .toArray();
    return rows.stream().map(row -> line(row, widths)).collect(Collectors.joining("\n"));
  }

  static String printable(String text) {
    return text.replaceAll("\\s*\\R\\s*", " ").replaceAll("\\p{Cc}", "?");
  }

  private static String line(List<String> row, int[] widths) {
    return IntStream.range(0, widths.length)
        .mapToObj(i -> row.get(i) + " ".repeat(widths[i] - row.get(i).length()))
        .collect(Collectors.joining("  "))
        .stripTrailing();
  }
}
