package dev.sluice.connector.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;

/** Watches an event stream go by, to tell whether its last event has a certain data or name. */
final class LastEvent {
  static final int MAX_MARKER = 256;

  /** Room for a field's name and the longest marker. A longer line matches nothing. */
  private static final int MAX_LINE = 8 + 4 * MAX_MARKER;

  private final String marker;
  private final byte[] line = new byte[MAX_LINE];
  private int length;
  private boolean afterReturn;
  private int dataLines;
  private boolean dataMatches;
  private boolean named;
  private boolean nameMatches;
  private boolean lastMatched;

  LastEvent(String marker) {
    this.marker = marker;
  }

  /** Leaves the buffer's position alone. */
  void feed(ByteBuffer bytes) {
    for (int i = bytes.position(); i < bytes.limit(); i++) {
      byte b = bytes.get(i);
      if (b == '\r' || (b == '\n' && !afterReturn)) {
        endLine();
      } else if (b != '\n' && length < MAX_LINE) {
        line[length++] = b;
      }
      afterReturn = b == '\r';
    }
  }

  /**
   * Whether the stream, which has ended, ended well. Data that is the marker needs no empty line
   * after it. A name does, since the data that belongs to it may be cut.
   */
  boolean isMarker() {
    if (length > 0) {
      endLine();
    }
    return (named || dataLines > 0) ? dataMatches : lastMatched;
  }

  private void endLine() {
    if (length == 0) {
      if (named || dataLines > 0) {
        lastMatched = dataMatches || nameMatches;
      }
      dataLines = 0;
      dataMatches = false;
      named = false;
      nameMatches = false;
      return;
    }
    String[] field = new String(line, 0, length, UTF_8).split(":", 2);
    boolean matches = length < MAX_LINE && field.length == 2 && field[1].strip().equals(marker);
    length = 0;
    if (field[0].equals("event")) {
      named = true;
      nameMatches = matches;
    } else if (field[0].equals("data")) {
      dataMatches = matches && dataLines == 0;
      dataLines = 1;
    } else if (!field[0].isEmpty() && "data".startsWith(field[0])) {
      // The stream was cut within the first word of a further event.
      dataLines = 1;
      dataMatches = false;
    }
  }
}
