package dev.sluice.api.crypto;

import org.osgi.annotation.versioning.ConsumerType;

/** The permutation Keccak-f[1600] of FIPS 202, for sponges that SHA-3 does not cover. */
@ConsumerType
@FunctionalInterface
public interface Keccak {
  Algorithm<Keccak> ALGORITHM = new Algorithm<>("Keccak-f[1600]", Keccak.class);

  /** Applies all 24 rounds in place, to 25 lanes of which lane (x, y) is at {@code x + 5y}. */
  void permute(long[] lanes);
}
