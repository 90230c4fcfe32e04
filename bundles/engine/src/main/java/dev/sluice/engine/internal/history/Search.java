package dev.sluice.engine.internal.history;

import dev.sluice.api.gateway.History;
import dev.sluice.api.gateway.History.Outcome;
import dev.sluice.engine.internal.history.Ending.Head;
import java.io.IOException;
import java.text.Normalizer;
import java.time.Instant;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.BiPredicate;

/** One query's way through the history. It holds no more than a page and a file at a time. */
final class Search {
  private record Key(String route, String name) {
    Key(Head head) {
      this(head.route(), head.name());
    }
  }

  private final Segments segments;
  private final History.Query query;
  private final String text;
  private final Instant since;
  private final Map<Outcome, Long> counts = new EnumMap<>(Outcome.class);
  private final PriorityQueue<Head> newest = new PriorityQueue<>(Comparator.comparing(Head::id));
  private final Map<Key, Long> latest = new HashMap<>();
  private final Map<Key, Long> latestDone = new HashMap<>();
  private boolean more;

  Search(Segments segments, History.Query query, Instant oldestKept) {
    this.segments = segments;
    this.query = query;
    this.text = folded(query.text());
    this.since = query.since().isAfter(oldestKept) ? query.since() : oldestKept;
  }

  History.Page page(BiPredicate<String, String> isKept) throws IOException {
    segments.read(since, line -> Head.read(line).ifPresent(this::consider));
    newest.stream()
        .filter(head -> head.outcome() != Outcome.DONE)
        .forEach(head -> latest.merge(new Key(head), head.id(), Math::max));
    if (!latest.isEmpty()) {
      Instant oldest = Ending.timeOf(newest.element().id());
      segments.read(oldest, line -> Head.read(line).ifPresent(this::noteSuccessor));
    }
    return new History.Page(
        newest.stream()
            .sorted(Comparator.comparing(Head::id).reversed())
            .map(head -> entry(head, isKept))
            .toList(),
        more,
        counts);
  }

  private void consider(Head head) {
    Instant time = Ending.timeOf(head.id());
    if (time.isBefore(since)
        || !time.isBefore(query.until())
        || !(text.isEmpty() || folded(head.name()).contains(text))) {
      return;
    }
    counts.merge(head.outcome(), 1L, Long::sum);
    if (head.id() < query.before() && query.outcomes().contains(head.outcome())) {
      newest.add(head);
      if (newest.size() > query.limit()) {
        newest.remove();
        more = true;
      }
    }
  }

  private void noteSuccessor(Head head) {
    var key = new Key(head);
    if (latest.containsKey(key)) {
      latest.merge(key, head.id(), Math::max);
      if (head.outcome() == Outcome.DONE) {
        latestDone.merge(key, head.id(), Math::max);
      }
    }
  }

  /** Of several streams under one name, a source can bring back only the latest. */
  private History.Entry entry(Head head, BiPredicate<String, String> isKept) {
    var key = new Key(head);
    boolean stopped = head.outcome() == Outcome.FAILED || head.outcome() == Outcome.CANCELLED;
    return new Found(
        head.whole(),
        Optional.ofNullable(latestDone.get(key))
            .filter(later -> stopped && later > head.id())
            .map(Ending::timeOf),
        stopped
            && latest.getOrDefault(key, 0L) == head.id()
            && isKept.test(head.route(), head.name()));
  }

  /** A Mac writes an accent as a letter of its own, and a keyboard does not. */
  private static String folded(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
  }
}
