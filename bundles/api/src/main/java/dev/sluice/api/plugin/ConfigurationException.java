package dev.sluice.api.plugin;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a user wrote cannot work as it stands. The command line exits with 2. */
public class ConfigurationException extends RuntimeException {
  private final @Nullable String key;

  public ConfigurationException(String message) {
    this(message, null);
  }

  /** A problem with one key, which lets a file's reader add the line. */
  public ConfigurationException(String message, @Nullable String key) {
    super(message);
    this.key = key;
  }

  public Optional<String> key() {
    return Optional.ofNullable(key);
  }

  /** The end of a message about an unknown word: the nearest known one, or else all of them. */
  public static String suggest(String unknown, Collection<String> known) {
    String word = unknown.toLowerCase(Locale.ROOT);
    return known.stream()
        .sorted()
        .min(Comparator.comparingInt(candidate -> distance(word, candidate)))
        .map(
            nearest ->
                distance(word, nearest) <= Math.max(1, Math.min(3, word.length() / 3 + 1))
                    ? "; did you mean \"" + nearest + "\"?"
                    : "; choose from " + String.join(", ", new TreeSet<>(known)))
        .orElse("");
  }

  /** The Levenshtein distance. */
  private static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j <= b.length(); j++) {
        int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
