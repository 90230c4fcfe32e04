package dev.sluice.protocol.pimp.internal.buffer;

/**
 * What a job was created with.
 *
 * @param writeHash the hash of its write key; empty if only a JWT may write it
 * @param readHash the hash of its read key; empty if its id is enough to read it
 */
record Terms(String writeHash, String readHash, long ttlMs, long maxBytes, long maxChunks) {}
