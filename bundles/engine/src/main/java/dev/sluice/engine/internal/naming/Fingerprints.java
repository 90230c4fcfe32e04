package dev.sluice.engine.internal.naming;

import java.util.Arrays;

/**
 * A set of texts at 16 to 32 bytes each. It may take a new text for a known one, but never the
 * reverse.
 */
final class Fingerprints {
  private long[] slots = new long[16];
  private int size;

  boolean contains(String text) {
    return size > 0 && slots[slotOf(fingerprint(text))] != 0;
  }

  void add(String text) {
    if (2 * ++size > slots.length) {
      long[] known = slots;
      slots = new long[2 * known.length];
      Arrays.stream(known).filter(fingerprint -> fingerprint != 0).forEach(this::put);
    }
    put(fingerprint(text));
  }

  private void put(long fingerprint) {
    slots[slotOf(fingerprint)] = fingerprint;
  }

  private int slotOf(long fingerprint) {
    int slot = (int) (fingerprint >>> Integer.SIZE) & (slots.length - 1);
    while (slots[slot] != 0 && slots[slot] != fingerprint) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  /** FNV-1a, then spread. Never zero, which marks a free slot. */
  private static long fingerprint(String text) {
    long hash =
        text.chars()
            .asLongStream()
            .reduce(0xCBF29CE484222325L, (sum, next) -> (sum ^ next) * 0x100000001B3L);
    return (hash * 0x9E3779B97F4A7C15L) | 1;
  }
}
