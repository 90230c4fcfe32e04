package dev.sluice.step.basic.internal;

import java.nio.ByteBuffer;

/** Finds where the records of one stream end. It is shown each byte once, in order. */
@FunctionalInterface
interface Boundary {
  /** Every byte is a record. */
  Boundary ANYWHERE =
      (bytes, least) -> {
        boolean reached = least <= bytes.remaining();
        bytes.position(bytes.position() + Math.min(least, bytes.remaining()));
        return reached;
      };

  /**
   * Moves the position just past the first end of a record that lies {@code least} bytes or more
   * ahead, or else to the limit.
   *
   * @return whether there was such an end
   */
  boolean advance(ByteBuffer bytes, int least);

  /** Throws if the stream may not end here. */
  default void finish() {}
}
