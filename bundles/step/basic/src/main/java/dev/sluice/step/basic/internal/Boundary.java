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
   * ahead, or else to the limit. One that has to look ahead may stop before bytes that do not tell
   * it enough, and is shown them again with more.
   *
   * @return whether there was such an end
   */
  boolean advance(ByteBuffer bytes, int least);

  /** Says that it has been shown the last byte, so it must decide by what there is. */
  default void noMore() {}

  /** Throws if the stream may not end here. */
  default void finish() {}
}
