package dev.sluice.step.office.internal;

import dev.sluice.api.stream.StreamException;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Puts each cell of a table under its column, whatever is empty or merged before it. */
final class Table {
  /** As many as a spreadsheet has. */
  private static final int MAX_COLUMNS = 16_384;

  /** The first row that a cell from above no longer covers, by column. */
  private final Map<Integer, Long> freeFrom = new HashMap<>();

  private final NavigableMap<Integer, Lines> row = new TreeMap<>();
  private long rows;
  private int column;

  /** Takes a cell that spans so many columns and rows. */
  void add(Lines cell, int wide, int high) {
    while (freeFrom.getOrDefault(column, 0L) > rows) {
      column++;
    }
    if (cell.hasStarted()) {
      if (column >= MAX_COLUMNS) {
        throw new StreamException("a table has more than " + MAX_COLUMNS + " columns");
      }
      row.put(column, cell);
    }
    int from = column;
    skip(wide);
    for (int covered = from; high > 1 && covered < column; covered++) {
      freeFrom.put(covered, rows + high);
    }
  }

  void skip(int columns) {
    column = (int) Math.min(MAX_COLUMNS, (long) column + columns);
  }

  /**
   * The row, with a tab between cells and none after the last. A cell's lines become one, unless it
   * is alone or shaped, as in a table that only lays out a page.
   *
   * @param most the most characters that it may have
   */
  String endRow(long most) {
    var line = new StringBuilder();
    int at = 0;
    for (Map.Entry<Integer, Lines> cell : row.entrySet()) {
      String text = cell.getValue().text.toString();
      line.append("\t".repeat(cell.getKey() - at))
          .append(column == 1 || cell.getValue().shaped ? text : text.replace('\n', ' '));
      at = cell.getKey();
      if (line.length() > most) {
        throw new StreamException("a row of a table is past the limit of " + most + " characters");
      }
    }
    row.clear();
    rows++;
    column = 0;
    return line.toString();
  }
}
