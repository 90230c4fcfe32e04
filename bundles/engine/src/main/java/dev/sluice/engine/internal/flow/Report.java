package dev.sluice.engine.internal.flow;

import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.Payload;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What is absent from an output: the parts that a policy let go, their bytes if those are kept, and
 * what was left out by rule. Past a limit, a list only counts. Any thread may call.
 */
public final class Report {
  private static final int MAX_LISTED = 10_000;

  /** How a list that was cut short ends, here, in a journal and on the wire. */
  private static final Pattern MORE = Pattern.compile("(\\d{1,18}) more parts");

  private final List<String> missing = new ArrayList<>();
  private final List<Payload> rejects = new ArrayList<>();
  private volatile Omissions omissions = new Omissions();
  private long unlisted;

  public void missing(String description) {
    missing("", description);
  }

  private synchronized void missing(String prefix, String description) {
    Matcher more = MORE.matcher(description);
    if (more.matches()) {
      unlisted += Long.parseLong(more.group(1));
    } else if (missing.size() < MAX_LISTED) {
      missing.add(prefix + description);
    } else {
      unlisted++;
    }
  }

  public synchronized List<String> missing() {
    return unlisted == 0
        ? List.copyOf(missing)
        : Stream.concat(missing.stream(), Stream.of(unlisted + " more parts")).toList();
  }

  public synchronized long failures() {
    return missing.size() + unlisted;
  }

  /** Adds entries in the form of {@link Rejects}. */
  public synchronized void rejected(Payload entries) {
    rejects.add(entries);
  }

  public synchronized List<Payload> rejects() {
    return List.copyOf(rejects);
  }

  public void omitted(Omission omission) {
    omissions.add(omission);
  }

  public List<Omission> omissions() {
    return omissions.list();
  }

  /** Adds all of another report, with {@code prefix} before each missing part. */
  public Report add(String prefix, Report other) {
    other.missing().forEach(part -> missing(prefix, part));
    other.rejects().forEach(this::rejected);
    other.omissions().forEach(this::omitted);
    return this;
  }

  /** Forgets all, since the work starts again. */
  synchronized void clear() {
    missing.clear();
    rejects.clear();
    omissions = new Omissions();
    unlisted = 0;
  }
}
