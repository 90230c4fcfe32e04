package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Stands for a channel up to some marks. Its text is a version, the marks and the digest.
 *
 * @param digest that of a {@link HeadHash}
 */
public record Head(Marks marks, Bytes digest) {
  private static final Pattern FORM =
      Pattern.compile("1-((?:[0-9a-f]{16}\\.\\d{1,10}-)*+)([0-9a-f]{64})");

  public static Optional<Head> parse(String text) {
    return Optional.of(FORM.matcher(text.strip().toLowerCase(Locale.ROOT)))
        .filter(Matcher::matches)
        .map(parts -> new Head(Marks.in(parts.group(1)), Bytes.fromHex(parts.group(2))));
  }

  /** Why this does not hold, given the head of what a channel now has up to the same marks. */
  public Optional<String> objectTo(Head found) {
    if (equals(found)) {
      return Optional.empty();
    }
    return Optional.of(
        marks.next().entrySet().stream()
            .filter(mark -> !mark.getValue().equals(found.marks.next().get(mark.getKey())))
            .map(mark -> "the chain of " + mark.getKey() + " ends before the head does")
            .findFirst()
            .orElse("the messages differ from those of the head, or it was made with other keys"));
  }

  @Override
  public String toString() {
    return "1-" + marks + digest.hex();
  }
}
