package dev.sluice.protocol.pipestream.internal.session.receive;

/** How far a received entity has got on this side. It may skip phases, and never goes back. */
enum Phase {
  /** Its header has not come, or its parent has not. */
  UNPLACED,
  /**
   * It has its place in the tree, and waits for its payload, its parent's taker or a checkpoint.
   */
  PLACED,
  /** It is empty, and has waited in vain for a plain peer to mark it as a parent. */
  GRACE_OVER,
  /** The application has it. */
  DISPATCHED,
  /** The application has kept it as a claim, and is about to end it. */
  DEFERRED,
  ENDED;

  boolean awaitsDispatch() {
    return this == PLACED || this == GRACE_OVER;
  }

  boolean isDispatched() {
    return this == DISPATCHED || this == DEFERRED;
  }

  /** Whether children can be placed under it. */
  boolean isInTree() {
    return this != UNPLACED && this != ENDED;
  }
}
