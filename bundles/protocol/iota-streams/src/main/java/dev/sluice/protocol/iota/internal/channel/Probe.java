package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;

/** One address to look at: that of a sender's message with this link, at a position of a trail. */
record Probe(Position at, Identifier sender, Bytes link, Aim aim) {
  /** Why it is looked at. */
  enum Aim {
    /** For the Sequence that points at the message. */
    SEQUENCE,
    /** A Sequence points at it, so it has to be there. */
    TARGET,
    /** The next message may be there. */
    GUESS,
    /** A message there would win a collision with one that was taken. */
    RIVAL,
    /** A message there has lost a collision with one that was taken. */
    LOSER
  }

  Probe aimed(Aim other) {
    return new Probe(at, sender, link, other);
  }
}
