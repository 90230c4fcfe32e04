package dev.sluice.protocol.iota;

/** Whose packets a reader is given. */
public enum Writers {
  /** The Author's, and those of anyone who was a member when writing. */
  MEMBERS,
  /** The same, but signed packets only. */
  SIGNED,
  /** Only packets that the Author signed. */
  AUTHOR,
  /** As {@link #MEMBERS}, and also what a removed member went on to write under an old Keyload. */
  ANY
}
