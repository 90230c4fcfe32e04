package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Identifier;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How far each chain went at some moment: a vector clock.
 *
 * @param next the first free number, by the start of the chain's key in hex
 */
public record Marks(Map<String, Long> next) {
  public static final Marks NONE = new Marks(Map.of());

  private static final Pattern MARK = Pattern.compile("([0-9a-f]{16})\\.(\\d{1,10})");

  /** Covers what lies before each slot on its chain. */
  public static Marks before(Stream<Slot> slots) {
    return new Marks(
        slots
            .filter(slot -> slot.seq() > View.FIRST_SEQ)
            .collect(Collectors.toMap(slot -> label(slot.chain()), Slot::seq, Math::max)));
  }

  /** Takes the marks out of a text that holds what {@link #toString} gave. */
  public static Marks in(String text) {
    return new Marks(
        MARK.matcher(text)
            .results()
            .collect(
                Collectors.toMap(
                    mark -> mark.group(1), mark -> Long.valueOf(mark.group(2)), Math::max)));
  }

  /** A key as messages and marks show it. */
  public static String label(Identifier key) {
    return key.bytes().slice(0, 8).hex();
  }

  public boolean covers(Slot slot) {
    return slot.seq() < next.getOrDefault(label(slot.chain()), 0L);
  }

  @Override
  public String toString() {
    return next.entrySet().stream()
        .map(mark -> mark.getKey() + "." + mark.getValue() + "-")
        .sorted()
        .collect(Collectors.joining());
  }
}
