package dev.sluice.engine.internal.flow;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The parts that a policy let go. Past a limit they are only counted. */
public final class MissingParts {
  private static final int MAX_LISTED = 10_000;

  private final List<String> listed = new ArrayList<>();
  private long unlisted;

  public synchronized void add(String description) {
    if (listed.size() < MAX_LISTED) {
      listed.add(description);
    } else {
      unlisted++;
    }
  }

  public synchronized List<String> list() {
    return unlisted == 0
        ? List.copyOf(listed)
        : Stream.concat(listed.stream(), Stream.of(unlisted + " more parts")).toList();
  }
}
