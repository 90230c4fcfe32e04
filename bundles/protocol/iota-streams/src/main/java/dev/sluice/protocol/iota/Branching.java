package dev.sluice.protocol.iota;

/** How readers find the next message. An Announce fixes it, by the constant's ordinal. */
public enum Branching {
  /** One chain, for one writer at a time. */
  SINGLE_BRANCH,
  /** A chain for each writer, at the cost of a Sequence message for each packet. */
  MULTI_BRANCH,
  /** Only the Author writes, and each packet is linked to the latest Keyload. */
  SINGLE_DEPTH
}
