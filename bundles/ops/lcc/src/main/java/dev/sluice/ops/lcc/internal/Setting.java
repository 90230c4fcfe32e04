package dev.sluice.ops.lcc.internal;

/**
 * One variable of a CDI.
 *
 * @param path its key as JMRI writes it, such as {@code Ports.Line(0).Delay}
 */
record Setting(String path, int space, long address, int size, Value value) {
  /** Spaces FC and FF hold the maker's words, and are read-only by the standard. */
  boolean isFixed() {
    return space == 0xFC || space == 0xFF;
  }

  long end() {
    return address + size;
  }
}
