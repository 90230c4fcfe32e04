package dev.sluice.engine.internal;

import dev.sluice.engine.internal.flow.Ledger;

/** Whoever has started a transfer and accounts for it, as a route does. */
public interface Follower extends Ledger.Listener {
  Follower NOBODY = new Follower() {};

  /** Whether a stream that has just failed will come again, so that this is not its outcome. */
  default boolean comesAgain(Throwable failure) {
    return false;
  }
}
