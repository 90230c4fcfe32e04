package dev.sluice.protocol.iota.internal.node;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.security.MessageDigest;

/** BLAKE2b-256, which names a node's messages and indexes. */
public record Blake2b(Crypto crypto) {
  static final int LENGTH = 32;
  private static final Algorithm<MessageDigest> ALGORITHM =
      new Algorithm<>("BLAKE2B-256", MessageDigest.class);

  public Bytes of(Bytes data) {
    return Bytes.of(crypto.create(ALGORITHM).digest(data.toArray()));
  }
}
