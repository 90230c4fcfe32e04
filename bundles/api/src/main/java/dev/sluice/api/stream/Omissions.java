package dev.sluice.api.stream;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Gathers {@link Omission}s from any thread. Past a limit it drops their names and counts on. */
public final class Omissions {
  private static final int MAX_NAMED = 1000;

  private record Key(String kind, String name) {}

  private final Map<Key, Long> counts = new LinkedHashMap<>();

  public synchronized void add(Omission omission) {
    var key = new Key(omission.kind(), omission.name());
    boolean fits = counts.size() < MAX_NAMED || counts.containsKey(key);
    counts.merge(fits ? key : new Key(omission.kind(), ""), omission.count(), Long::sum);
  }

  /** In the order in which they came, with those of one kind and name as one. */
  public synchronized List<Omission> list() {
    return counts.isEmpty()
        ? List.of()
        : counts.entrySet().stream()
            .map(
                entry ->
                    new Omission(entry.getKey().kind(), entry.getKey().name(), entry.getValue()))
            .toList();
  }
}
