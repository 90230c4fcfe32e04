package dev.sluice.protocol.pimp.internal.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.fuzz.Target;
import dev.sluice.kit.events.EventParser;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Server-sent events are the same wherever their text is cut. */
public final class EventsTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        "\uFEFF: hello\nevent: a\ndata: 1\ndata:2\nid: 3\n\ndata\n\ndata: [DONE]\n");
  }

  @Override
  public void parse(byte[] input) {
    String text = new String(input, UTF_8);
    assertThat(events(text.split("", -1))).isEqualTo(events(text));
  }

  private static List<EventParser.Event> events(String... pieces) {
    var events = new ArrayList<EventParser.Event>();
    var parser = new EventParser(Events.MAX_EVENT, () -> {});
    Stream.of(pieces).forEach(piece -> parser.feed(piece, events::add));
    parser.openEvent().ifPresent(events::add);
    return events;
  }
}
