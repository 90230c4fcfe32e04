package dev.sluice.connector.http.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.kit.events.EventParser;
import java.nio.ByteBuffer;

/** Watches an event stream go by, to tell whether its last event has a certain data or name. */
final class LastEvent {
  static final int MAX_MARKER = 256;

  private static final int MAX_VALUE = 4 * MAX_MARKER;

  private final String marker;

  /** It takes each byte for a character. What it cuts is too long to match. */
  private final EventParser parser = new EventParser(2 * MAX_VALUE, () -> {});

  private boolean afterReturn;
  private boolean lastMatched;

  LastEvent(String marker) {
    this.marker = new String(marker.getBytes(UTF_8), ISO_8859_1);
  }

  /** Leaves the buffer's position alone. */
  void feed(ByteBuffer bytes) {
    String text = new String(ByteStreams.toArray(bytes), ISO_8859_1);
    String rest = afterReturn && text.startsWith("\n") ? text.substring(1) : text;
    afterReturn = text.endsWith("\r");
    parser.feed(
        rest.replace("\r\n", "\n").replace('\r', '\n'),
        event -> lastMatched = matches(event.name()) || dataMatches(event));
  }

  /**
   * Whether the stream, which has ended, ended well. Data that is the marker needs no empty line
   * after it. A name does, since the data that belongs to it may be cut.
   */
  boolean isMarker() {
    String open = parser.openLine();
    if (!open.isEmpty()) {
      // It may have been cut within the first word of a further event.
      parser.feed(
          "data".startsWith(open) ? "data".substring(open.length()) + "\n" : "\n", event -> {});
    }
    return parser.openEvent().map(this::dataMatches).orElse(lastMatched);
  }

  private boolean dataMatches(EventParser.Event event) {
    return event.data().filter(this::matches).isPresent();
  }

  private boolean matches(String value) {
    return value.length() <= MAX_VALUE && !value.contains("\n") && value.strip().equals(marker);
  }
}
