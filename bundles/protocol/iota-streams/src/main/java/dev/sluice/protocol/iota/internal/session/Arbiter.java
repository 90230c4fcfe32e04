package dev.sluice.protocol.iota.internal.session;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;

/** A transport that can have the writers of a channel take turns, so that they never collide. */
public interface Arbiter {
  /** Waits until nobody else is writing. With {@link Turn#NONE}, the rules for collisions hold. */
  Turn turnAmongWriters(Bytes channel, Identifier writer);
}
