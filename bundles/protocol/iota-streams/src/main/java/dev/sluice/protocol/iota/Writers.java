package dev.sluice.protocol.iota;

/** Whose packets a reader is given. */
public enum Writers {
  /** The Author's, and those of anyone whom the Keyload above the packet lists. */
  MEMBERS,
  /** The same, but signed packets only. */
  SIGNED,
  /** Only packets that the Author signed. */
  AUTHOR
}
