package dev.sluice.crypto.jdk;

import static java.lang.Long.rotateLeft;

import dev.sluice.api.crypto.Keccak;

/**
 * Keccak-f[1600], one plane at a time between two arrays. That keeps ten values alive, which fit
 * the registers of x86-64, where 25 lanes in local variables do not.
 */
final class KeccakRounds implements Keccak {
  private static final long[] CONSTANTS = roundConstants();

  private final long[] scratch = new long[25];

  /** Each round is theta; then rho, pi and chi for each plane, with iota on the first lane. */
  @Override
  public void permute(long[] lanes) {
    long[] from = lanes;
    long[] to = scratch;
    // As a method of its own, a round is too long to be inlined, and a fifth slower.
    for (long constant : CONSTANTS) {
      long c0 = from[0] ^ from[5] ^ from[10] ^ from[15] ^ from[20];
      long c1 = from[1] ^ from[6] ^ from[11] ^ from[16] ^ from[21];
      long c2 = from[2] ^ from[7] ^ from[12] ^ from[17] ^ from[22];
      long c3 = from[3] ^ from[8] ^ from[13] ^ from[18] ^ from[23];
      long c4 = from[4] ^ from[9] ^ from[14] ^ from[19] ^ from[24];
      long d0 = c4 ^ rotateLeft(c1, 1);
      long d1 = c0 ^ rotateLeft(c2, 1);
      long d2 = c1 ^ rotateLeft(c3, 1);
      long d3 = c2 ^ rotateLeft(c4, 1);
      long d4 = c3 ^ rotateLeft(c0, 1);

      long b0 = from[0] ^ d0;
      long b1 = rotateLeft(from[6] ^ d1, 44);
      long b2 = rotateLeft(from[12] ^ d2, 43);
      long b3 = rotateLeft(from[18] ^ d3, 21);
      long b4 = rotateLeft(from[24] ^ d4, 14);
      to[0] = b0 ^ (~b1 & b2) ^ constant;
      to[1] = b1 ^ (~b2 & b3);
      to[2] = b2 ^ (~b3 & b4);
      to[3] = b3 ^ (~b4 & b0);
      to[4] = b4 ^ (~b0 & b1);

      b0 = rotateLeft(from[3] ^ d3, 28);
      b1 = rotateLeft(from[9] ^ d4, 20);
      b2 = rotateLeft(from[10] ^ d0, 3);
      b3 = rotateLeft(from[16] ^ d1, 45);
      b4 = rotateLeft(from[22] ^ d2, 61);
      to[5] = b0 ^ (~b1 & b2);
      to[6] = b1 ^ (~b2 & b3);
      to[7] = b2 ^ (~b3 & b4);
      to[8] = b3 ^ (~b4 & b0);
      to[9] = b4 ^ (~b0 & b1);

      b0 = rotateLeft(from[1] ^ d1, 1);
      b1 = rotateLeft(from[7] ^ d2, 6);
      b2 = rotateLeft(from[13] ^ d3, 25);
      b3 = rotateLeft(from[19] ^ d4, 8);
      b4 = rotateLeft(from[20] ^ d0, 18);
      to[10] = b0 ^ (~b1 & b2);
      to[11] = b1 ^ (~b2 & b3);
      to[12] = b2 ^ (~b3 & b4);
      to[13] = b3 ^ (~b4 & b0);
      to[14] = b4 ^ (~b0 & b1);

      b0 = rotateLeft(from[4] ^ d4, 27);
      b1 = rotateLeft(from[5] ^ d0, 36);
      b2 = rotateLeft(from[11] ^ d1, 10);
      b3 = rotateLeft(from[17] ^ d2, 15);
      b4 = rotateLeft(from[23] ^ d3, 56);
      to[15] = b0 ^ (~b1 & b2);
      to[16] = b1 ^ (~b2 & b3);
      to[17] = b2 ^ (~b3 & b4);
      to[18] = b3 ^ (~b4 & b0);
      to[19] = b4 ^ (~b0 & b1);

      b0 = rotateLeft(from[2] ^ d2, 62);
      b1 = rotateLeft(from[8] ^ d3, 55);
      b2 = rotateLeft(from[14] ^ d4, 39);
      b3 = rotateLeft(from[15] ^ d0, 41);
      b4 = rotateLeft(from[21] ^ d1, 2);
      to[20] = b0 ^ (~b1 & b2);
      to[21] = b1 ^ (~b2 & b3);
      to[22] = b2 ^ (~b3 & b4);
      to[23] = b3 ^ (~b4 & b0);
      to[24] = b4 ^ (~b0 & b1);

      long[] written = to;
      to = from;
      from = written;
    }
  }

  /** FIPS 202, algorithms 5 and 6. */
  private static long[] roundConstants() {
    var constants = new long[24];
    int register = 1;
    for (int round = 0; round < constants.length; round++) {
      for (int j = 0; j < 7; j++) {
        constants[round] |= (register & 1L) << ((1 << j) - 1);
        register = (register << 1) ^ ((register >> 7) * 0x171);
      }
    }
    return constants;
  }
}
