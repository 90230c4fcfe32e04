package dev.sluice.step.office.internal;

/** What one document may cost. Each limit grows with the heap, from 256 MiB up to 2 GiB. */
final class Limits {
  private static final long SCALE =
      Math.max(1, Math.min(Runtime.getRuntime().maxMemory() >> 28, 8));

  /** A file in an office document, which its parser may hold in memory. */
  static final long PART_BYTES = SCALE * (32 << 20);

  static final int HTML_BYTES = (int) SCALE * (16 << 20);
  static final long HTML_TAGS = SCALE * 400_000;

  private Limits() {}
}
