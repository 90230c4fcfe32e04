package dev.sluice.kit.log;

import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * Logs a warning that may come for each part or stream. After 50 it says that it stops, and an hour
 * after the first it starts again, so that a gateway never falls silent for good.
 */
public final class Warnings {
  private static final int MAX_SHOWN = 50;
  private static final long PERIOD_NANOS = Duration.ofHours(1).toNanos();

  private final Consumer<String> log;
  private final String subject;
  private final LongSupplier nanos;
  private long since;
  private long count;

  /** The subject completes "more warnings about", as "title rows" does. */
  public Warnings(Class<?> owner, String subject) {
    this(
        line -> System.getLogger(owner.getName()).log(Level.WARNING, line),
        subject,
        System::nanoTime);
  }

  Warnings(Consumer<String> log, String subject, LongSupplier nanos) {
    this.log = log;
    this.subject = subject;
    this.nanos = nanos;
  }

  public synchronized void log(String message) {
    long now = nanos.getAsLong();
    if (count == 0 || now - since >= PERIOD_NANOS) {
      if (count > MAX_SHOWN) {
        log.accept("warnings about " + subject + " that were not shown: " + (count - MAX_SHOWN));
      }
      since = now;
      count = 0;
    }
    if (++count <= MAX_SHOWN) {
      log.accept(message);
    } else if (count == MAX_SHOWN + 1) {
      log.accept("more warnings about " + subject + " are not shown, for up to an hour");
    }
  }
}
