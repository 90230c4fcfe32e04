package dev.sluice.protocol.pimp.internal.events;

import dev.sluice.api.stream.StreamException;
import java.util.function.Consumer;

/** Finds the events in the text of an event stream, wherever it was cut. Ids are dropped. */
final class EventParser {
  static final int MAX_EVENT = 1 << 20;

  /**
   * An event.
   *
   * @param name empty for a message
   * @param data lines that are joined with line feeds
   */
  record Event(String name, String data) {}

  private final StringBuilder line = new StringBuilder();
  private final StringBuilder data = new StringBuilder();
  private String name = "";
  private boolean begun;

  /** Takes text whose lines end in line feeds alone. */
  void feed(String text, Consumer<Event> events) {
    int from = !begun && text.startsWith("\uFEFF") ? 1 : 0;
    begun |= !text.isEmpty();
    for (int end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', from)) {
      append(text, from, end);
      endLine(events);
      from = end + 1;
    }
    append(text, from, text.length());
  }

  /** The stream is complete, so an event of whole lines needs no empty one after it. */
  void finish(Consumer<Event> events) {
    if (line.isEmpty()) {
      endLine(events);
    }
  }

  private void append(String text, int from, int to) {
    if (line.length() + data.length() + to - from > MAX_EVENT) {
      throw new StreamException("an event is longer than " + MAX_EVENT + " characters");
    }
    line.append(text, from, to);
  }

  private void endLine(Consumer<Event> events) {
    if (line.isEmpty()) {
      if (!data.isEmpty()) {
        events.accept(new Event(name, data.substring(0, data.length() - 1)));
      }
      data.setLength(0);
      name = "";
      return;
    }
    String[] field = line.toString().split(":", 2);
    String value = field.length == 1 ? "" : field[1].substring(field[1].startsWith(" ") ? 1 : 0);
    line.setLength(0);
    if (field[0].equals("data")) {
      data.append(value).append('\n');
    } else if (field[0].equals("event")) {
      name = value;
    }
  }
}
