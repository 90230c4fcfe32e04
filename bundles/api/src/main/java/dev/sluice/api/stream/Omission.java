package dev.sluice.api.stream;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Input that was left out by rule, and not because anything failed. A job's summary counts these.
 *
 * @param kind what it is, as a noun that takes an s: {@code symbolic link}
 * @param name its origin, or nothing where it is only counted
 * @param count how many things of that kind the name stands for
 */
public record Omission(String kind, String name, long count) {
  private static final int MAX_SHOWN = 50;

  public Omission(String kind, String name) {
    this(kind, name, 1);
  }

  /** A line for each kind, such as {@code left out 2 hard links: a.tar/b, a.tar/c}. */
  public static List<String> summaries(List<Omission> all) {
    var kinds = new LinkedHashMap<String, List<Omission>>();
    all.forEach(one -> kinds.computeIfAbsent(one.kind(), kind -> new ArrayList<>()).add(one));
    return kinds.values().stream().map(Omission::summary).toList();
  }

  private static String summary(List<Omission> alike) {
    long count = alike.stream().mapToLong(Omission::count).sum();
    List<Omission> named =
        alike.stream().filter(one -> !one.name().isEmpty()).limit(MAX_SHOWN).toList();
    long others = count - named.stream().mapToLong(Omission::count).sum();
    String names =
        named.stream()
            .map(Omission::name)
            .collect(Collectors.joining(", ", ": ", others == 0 ? "" : " and " + others + " more"));
    return "left out "
        + count
        + " "
        + alike.get(0).kind()
        + (count == 1 ? "" : "s")
        + (named.isEmpty() ? "" : names);
  }
}
