package dev.sluice.connector.file.internal;

import dev.sluice.connector.file.internal.Arrivals.Arrival;
import dev.sluice.kit.Backoff;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The files of a watched folder that have met an outage, and when each is tried again. */
final class OutageRetries {
  private static final Backoff RESTS = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(30));

  private record Retry(Arrival file, Instant first, int rests, Instant due) {}

  private final Duration patience;
  private final InstantSource clock;
  private final Map<Path, Retry> retries = new HashMap<>();
  private int inARow;
  private Instant allDue = Instant.MIN;

  OutageRetries(Duration patience, InstantSource clock) {
    this.patience = patience;
    this.clock = clock;
  }

  synchronized boolean isDue(Arrival file) {
    Instant now = clock.instant();
    return !now.isBefore(allDue) && find(file).filter(last -> now.isBefore(last.due())).isEmpty();
  }

  /** Notes an outage, and tells whether the file is to be tried again. */
  synchronized boolean postpone(Arrival file) {
    Instant now = clock.instant();
    Instant first = find(file).map(Retry::first).orElse(now);
    if (!now.isBefore(first.plus(patience))) {
      retries.remove(file.path());
      return false;
    }
    int earlier = find(file).map(Retry::rests).orElse(0);
    retries.put(file.path(), new Retry(file, first, earlier + 1, now.plus(RESTS.after(earlier))));
    // When this many fail in a row the others would too, so the whole folder rests.
    if (++inARow % FileSource.UNDER_WAY == 0) {
      allDue = now.plus(RESTS.first());
      retries.values().removeIf(old -> old.due().plus(patience).isBefore(now));
    }
    return true;
  }

  /** Notes an outcome other than an outage. */
  synchronized void settle(Arrival file) {
    retries.remove(file.path());
    inARow = 0;
  }

  private Optional<Retry> find(Arrival file) {
    return Optional.ofNullable(retries.get(file.path())).filter(last -> last.file().equals(file));
  }
}
