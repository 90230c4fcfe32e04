package dev.sluice.protocol.iota.internal.session;

import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.Optional;

/** A transport that can have the writers of a channel take turns, so that they never collide. */
public interface Arbiter {
  /** Waits until nobody else is writing. Without a turn, the rules for collisions still hold. */
  Optional<Turn> turnAmongWriters(Bytes channel);
}
