package dev.sluice.kit.events;

import java.util.Optional;
import java.util.function.Consumer;

/** Finds the events in the text of an event stream, wherever it was cut. Ids are dropped. */
public final class EventParser {

  /**
   * An event.
   *
   * @param name empty for a message
   * @param data lines that are joined with line feeds, if it has any
   */
  public record Event(String name, Optional<String> data) {}

  private final int most;
  private final Runnable onExcess;
  private final StringBuilder line = new StringBuilder();
  private final StringBuilder data = new StringBuilder();
  private String name = "";
  private boolean begun;

  /**
   * {@code onExcess} hears of an event of over {@code most} characters. Unless it throws, that is
   * cut.
   */
  public EventParser(int most, Runnable onExcess) {
    this.most = most;
    this.onExcess = onExcess;
  }

  /** Takes text whose lines end in line feeds alone. */
  public void feed(String text, Consumer<Event> events) {
    int from = !begun && text.startsWith("\uFEFF") ? 1 : 0;
    begun |= !text.isEmpty();
    for (int end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', from)) {
      append(text, from, end);
      endLine(events);
      from = end + 1;
    }
    append(text, from, text.length());
  }

  /** The last line, if it has not ended. */
  public String openLine() {
    return line.toString();
  }

  /** The whole lines of an event that no empty line has ended yet. */
  public Optional<Event> openEvent() {
    if (data.isEmpty()) {
      return name.isEmpty() ? Optional.empty() : Optional.of(new Event(name, Optional.empty()));
    }
    return Optional.of(new Event(name, Optional.of(data.substring(0, data.length() - 1))));
  }

  private void append(String text, int from, int to) {
    if (line.length() + data.length() + to - from > most) {
      onExcess.run();
    }
    line.append(text, from, Math.min(to, from + most - line.length()));
  }

  private void endLine(Consumer<Event> events) {
    if (line.isEmpty()) {
      openEvent().ifPresent(events);
      data.setLength(0);
      name = "";
      return;
    }
    String[] field = line.toString().split(":", 2);
    String value = field.length == 1 ? "" : field[1].substring(field[1].startsWith(" ") ? 1 : 0);
    line.setLength(0);
    if (field[0].equals("data") && data.length() <= most) {
      data.append(value).append('\n');
    } else if (field[0].equals("event")) {
      name = value;
    }
  }
}
