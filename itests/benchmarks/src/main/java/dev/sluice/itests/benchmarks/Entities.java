package dev.sluice.itests.benchmarks;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Random;

/** What all the contenders on entities share. */
final class Entities {
  static final int CHECKSUM_BYTES = 32;

  private Entities() {}

  static byte[] payload(int size) {
    var bytes = new byte[size];
    new Random(1).nextBytes(bytes);
    return bytes;
  }

  static int inFlight(int size) {
    return size <= 1024 ? 256 : 8;
  }

  static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
