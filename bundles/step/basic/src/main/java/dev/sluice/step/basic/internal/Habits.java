package dev.sluice.step.basic.internal;

import dev.sluice.kit.log.Warnings;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;

/**
 * What has been seen of one command, from which follows how long to wait for it. Closing its stdin
 * always gets the answers, but costs a start. Times are in nanoseconds. Any thread may call.
 */
final class Habits {
  private static final Logger LOG = System.getLogger(Habits.class.getName());
  private static final long MILLI = 1_000_000;
  private static final long SECOND = 1000 * MILLI;

  /** Its messages share one limit, however often it starts. */
  final Warnings messages = new Warnings(Habits.class, "the command of each");

  private boolean over;
  private boolean flushes;
  private boolean legible = true;
  private int heldBack;
  private long slowest;

  /** Says that no more lines will come. */
  synchronized void end() {
    over = true;
  }

  synchronized boolean isOver() {
    return over;
  }

  /** Whether its answers come only when its input ends. */
  synchronized boolean holdsBack() {
    return heldBack > 1;
  }

  /**
   * The silence after which answers that are due are taken to lie in a buffer, or to be skipped.
   */
  synchronized long patience(Activity activity, long longestGap, long timeout) {
    long usual =
        switch (activity) {
          case IDLE -> 100 * MILLI;
          case UNCLEAR -> Math.max(5 * SECOND, 4 * longestGap);
          case BUSY -> Math.max(120 * SECOND, 4 * longestGap);
        };
    long patience = Math.max(usual, 2 * slowest);
    return flushes || activity == Activity.BUSY ? patience : Math.min(patience, timeout / 2);
  }

  /** How long a line too many is waited for, while the process is not seen to be idle. */
  synchronized long grace(Activity activity, long longestGap) {
    long least = !legible ? 5 * MILLI : activity == Activity.BUSY ? 10 * SECOND : SECOND;
    return Math.max(least, 2 * longestGap);
  }

  /**
   * Notes that all answers came with stdin open, and whether the process was then seen to be idle.
   */
  synchronized void answered(boolean idle) {
    flushes = true;
    legible = idle;
    heldBack = holdsBack() ? heldBack : 0;
  }

  /**
   * Notes that its stdin was closed after some silence, and that the answers began so much later.
   */
  synchronized void pressed(long silence, long delay) {
    if (delay > Math.max(100 * MILLI, silence / 10)) {
      slowest = Math.max(slowest, silence + delay);
    } else if (++heldBack == 2) {
      LOG.log(
          Level.WARNING,
          "each: the command holds its answers back until its input ends, so it starts anew for each part; have it flush after each line");
    }
  }
}
