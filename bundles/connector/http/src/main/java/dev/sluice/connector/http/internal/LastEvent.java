package dev.sluice.connector.http.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.kit.events.EventParser;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Watches a model server's reply go by, as events or as JSON lines, to tell whether it has ended
 * well or has reported an error.
 */
final class LastEvent {
  static final int MAX_MARKER = 256;

  /**
   * In place of a marker, it knows those of OpenAI's chat and Responses, of Anthropic and of
   * Ollama.
   */
  static final String AUTO = "auto";

  /** An answer that has run into its limit of tokens is incomplete, but its stream is whole. */
  private static final Set<String> ENDS =
      Set.of("message_stop", "response.completed", "response.incomplete");

  private static final String DONE = "[DONE]";
  private static final Set<String> ERRORS = Set.of("error", "response.failed");
  private static final Set<String> NO_ERROR = Set.of("null", "false", "\"\"", "0", "{}");
  private static final int MAX_EVENT = 1 << 20;

  private final String marker;
  private final boolean jsonLines;

  /** It takes each byte for a character. */
  private final EventParser parser = new EventParser(MAX_EVENT, () -> {});

  private final StringBuilder line = new StringBuilder();
  private boolean afterReturn;
  private boolean lastMatched;
  private boolean lastWasDone;
  private @Nullable String error;

  LastEvent(String marker) {
    this(marker, false);
  }

  LastEvent(String marker, boolean jsonLines) {
    this.marker = new String(marker.getBytes(UTF_8), ISO_8859_1);
    this.jsonLines = jsonLines;
  }

  /**
   * Leaves the buffer's position alone. Gives how many bytes count, which is all but those after an
   * error.
   */
  int feed(ByteBuffer bytes) {
    String text = new String(ByteStreams.toArray(bytes), ISO_8859_1);
    int from = 0;
    while (from < text.length() && error == null) {
      int to = from;
      while (to < text.length() && text.charAt(to) != '\n' && text.charAt(to) != '\r') {
        to++;
      }
      boolean ends = to < text.length() && !(afterReturn && to == from && text.charAt(to) == '\n');
      afterReturn = to < text.length() && text.charAt(to) == '\r';
      take(text.substring(from, to), ends);
      from = Math.min(to + 1, text.length());
    }
    return from;
  }

  /** What the server has reported, once it has. */
  Optional<String> error() {
    return Optional.ofNullable(error);
  }

  /**
   * Whether the stream, which has ended, ended well. Data that is the marker needs no empty line
   * after it. A name does, since the data that belongs to it may be cut.
   */
  boolean isMarker() {
    if (jsonLines) {
      lastMatched &= line.toString().isBlank();
      take("", line.toString().strip().endsWith("}"));
      return lastMatched && error == null;
    }
    String open = parser.openLine();
    if (!open.isEmpty()) {
      // It may have been cut within the first word of a further event.
      parser.feed(
          "data".startsWith(open) ? "data".substring(open.length()) + "\n" : "\n", event -> {});
    }
    return error == null && parser.openEvent().map(this::dataMatches).orElse(lastMatched);
  }

  /**
   * Whether the stream rests after an ending that only an error can follow. A user's own marker is
   * none, since it may also occur midway.
   */
  boolean isFinal() {
    boolean auto = marker.equals(AUTO);
    String open = parser.openLine();
    return (auto || marker.equals(DONE))
        && (open.isEmpty() || open.startsWith(":"))
        && line.toString().isBlank()
        && parser.openEvent().map(this::dataMatches).orElse(auto ? lastMatched : lastWasDone);
  }

  private void take(String text, boolean endsLine) {
    if (!jsonLines) {
      parser.feed(endsLine ? text + "\n" : text, this::see);
      return;
    }
    line.append(text, 0, Math.min(text.length(), MAX_EVENT - line.length()));
    if (endsLine && !line.toString().isBlank()) {
      see(new EventParser.Event("", Optional.of(line.toString())));
    }
    line.setLength(endsLine ? 0 : line.length());
  }

  private void see(EventParser.Event event) {
    String data = event.data().orElse("");
    Map<String, String> members = Members.of(data);
    String type = members.getOrDefault("type", "").replace("\"", "");
    String name = event.name().strip();
    lastWasDone = marker.equals(DONE) && dataMatches(event);
    boolean fails =
        ERRORS.contains(name)
            || ERRORS.contains(type)
            || "\"error\"".equals(members.get("object"))
            || !NO_ERROR.contains(members.getOrDefault("error", "null"));
    if (fails && !name.equals(marker)) {
      String said = members.getOrDefault("error", data.substring(0, Math.min(300, data.length())));
      error = new String(said.getBytes(ISO_8859_1), UTF_8).replaceAll("[\\p{Cc}\\s]+", " ");
    } else if (marker.equals(AUTO)) {
      lastMatched =
          dataMatches(event)
              || ENDS.contains(name)
              || ENDS.contains(type)
              || "true".equals(members.get("done"))
              || (lastMatched && name.equals("ping"));
    } else {
      lastMatched =
          name.equals(marker) || dataMatches(event) || (jsonLines && data.contains(marker));
    }
  }

  private boolean dataMatches(EventParser.Event event) {
    return event
        .data()
        .filter(
            data ->
                !data.contains("\n") && data.strip().equals(marker.equals(AUTO) ? DONE : marker))
        .isPresent();
  }
}
