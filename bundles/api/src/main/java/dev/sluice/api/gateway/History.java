package dev.sluice.api.gateway;

import dev.sluice.api.codec.Fields;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.osgi.annotation.versioning.ProviderType;

/** What became of the streams of a home's gateways. {@link Gateway#history} reads it. */
public final class History {
  private History() {}

  /** How a stream ended. */
  public enum Outcome {
    DONE,
    /** It was committed, but a policy let some of it go. */
    PARTIAL,
    FAILED,
    CANCELLED;

    /** The name in lower case, as users read it. */
    public String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * Which entries are wanted.
   *
   * @param text a part of the stream's name, in any letter case
   * @param since the first moment that counts, and {@code until} the first that does not
   * @param before the id of the last entry of the page before, or {@link Long#MAX_VALUE}
   * @param limit how many entries the page may hold
   */
  public record Query(
      String text, Set<Outcome> outcomes, Instant since, Instant until, long before, int limit) {
    public Query {
      outcomes = Set.copyOf(outcomes);
      if (limit < 1) {
        throw new IllegalArgumentException("a page holds at least one entry");
      }
    }
  }

  /**
   * Some entries, newest first.
   *
   * @param more whether older ones match too
   * @param counts how many entries of each outcome match the query's text and times, on any page
   */
  public record Page(List<Entry> entries, boolean more, Map<Outcome, Long> counts) {
    public Fields asFields() {
      var totals = new Fields();
      for (Outcome outcome : Outcome.values()) {
        totals.put(outcome.word(), counts.getOrDefault(outcome, 0L));
      }
      return new Fields()
          .put("version", 1)
          .put("entries", entries.stream().map(Entry::asFields).toList())
          .put("more", more)
          .put("counts", totals);
    }
  }

  /** The outcome of one stream. Its name and its reasons may hold a peer's text. */
  @ProviderType
  public interface Entry {
    /** Grows with {@link #time}, and is never that of a stream under way. */
    long id();

    /** When the stream ended. */
    Instant time();

    String route();

    String name();

    Outcome outcome();

    /** Empty if all went well. */
    String reason();

    /** Where its first few outputs were committed, of {@link #outputCount} in all. */
    List<String> outputs();

    long outputCount();

    /** The first few parts that were let go, each with its reason, of {@link #missingCount}. */
    List<String> missing();

    long missingCount();

    /** When a later stream of this route and name went through whole, if this one was stopped. */
    Optional<Instant> doneLater();

    /** Whether {@link Gateway#retry} can bring it back. */
    boolean canRetry();

    /** All of it, with its bytes, attempts and duration, as {@code sluice history --json}. */
    Fields asFields();
  }
}
