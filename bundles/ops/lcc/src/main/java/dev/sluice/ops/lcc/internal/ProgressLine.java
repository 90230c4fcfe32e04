package dev.sluice.ops.lcc.internal;

import dev.sluice.protocol.openlcb.Progress;

/** Progress on standard error: a line that is redrawn in a terminal, else one for each quarter. */
final class ProgressLine implements Progress, AutoCloseable {
  private final boolean terminal = Boolean.getBoolean("sluice.terminal");
  private long shown;

  @Override
  public synchronized void moved(long done, long total) {
    long step = (terminal ? 100 : 4) * done / total;
    if (step > shown) {
      shown = step;
      System.err.printf(
          terminal ? "\r%3d%%  %d of %d bytes" : "%3d%%  %d of %d bytes%n",
          100 * done / total,
          done,
          total);
    }
  }

  @Override
  public synchronized void close() {
    if (terminal && shown > 0) {
      System.err.println();
    }
  }
}
