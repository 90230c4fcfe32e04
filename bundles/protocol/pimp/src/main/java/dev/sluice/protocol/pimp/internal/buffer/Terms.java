package dev.sluice.protocol.pimp.internal.buffer;

/**
 * What a job was created with.
 *
 * @param writeHash the hash of its write key; empty if only a JWT may write it
 * @param readHash the hash of its read key; empty if its id is enough to read it
 */
record Terms(
    String writeHash, String readHash, long ttlMs, long maxBytes, long maxChunks, Life life) {

  /** What a job's TTL counts from. Stored by name. */
  enum Life {
    /** Its creation, as in the draft. */
    FIXED,
    /** Its last write. */
    SLIDING,
    /** The same, and a gateway writes it, which never falls silent and words its errors for all. */
    RUN;

    static Life of(BufferOptions.TtlFrom from) {
      return from == BufferOptions.TtlFrom.END ? SLIDING : FIXED;
    }
  }
}
