package dev.sluice.engine.internal.flow;

import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What is absent from an output: the parts that a policy let go, and what was left out by rule.
 * Past a limit, either is only counted. Any thread may call.
 */
public final class Report {
  private static final int MAX_LISTED = 10_000;

  private final List<String> missing = new ArrayList<>();
  private final Omissions omissions = new Omissions();
  private long unlisted;

  public synchronized void missing(String description) {
    if (missing.size() < MAX_LISTED) {
      missing.add(description);
    } else {
      unlisted++;
    }
  }

  public synchronized List<String> missing() {
    return unlisted == 0
        ? List.copyOf(missing)
        : Stream.concat(missing.stream(), Stream.of(unlisted + " more parts")).toList();
  }

  public void omitted(Omission omission) {
    omissions.add(omission);
  }

  public List<Omission> omissions() {
    return omissions.list();
  }

  /** Adds all of another report, with {@code prefix} before each missing part. */
  public Report add(String prefix, Report other) {
    other.missing().forEach(part -> missing(prefix + part));
    other.omissions().forEach(this::omitted);
    return this;
  }
}
