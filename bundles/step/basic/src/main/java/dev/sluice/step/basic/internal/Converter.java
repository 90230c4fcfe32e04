package dev.sluice.step.basic.internal;

import java.nio.ByteBuffer;

/** Turns bytes into other bytes, a bounded piece at a time and with no I/O. */
interface Converter {
  /** The size of the pieces that converters work in. */
  int PIECE = 64 * 1024;

  /**
   * Takes what it needs from {@code input}.
   *
   * @param last whether the input has completed, in which case it is empty
   * @return the next output. It is empty only when the input is used up and nothing is owed.
   */
  ByteBuffer convert(ByteBuffer input, boolean last);

  /** Frees native memory. */
  default void close() {}

  /** Copies what was put into a work buffer, and clears that. */
  static ByteBuffer drain(ByteBuffer work) {
    var bytes = new byte[work.position()];
    work.get(0, bytes).clear();
    return ByteBuffer.wrap(bytes);
  }
}
