package dev.sluice.crypto.bouncycastle.internal;

import cafe.cryptography.curve25519.CompressedRistretto;
import cafe.cryptography.curve25519.Constants;
import cafe.cryptography.curve25519.InvalidEncodingException;
import cafe.cryptography.curve25519.Scalar;
import dev.sluice.api.crypto.Ristretto255;

/** Ristretto255 from curve25519-elisabeth, since neither the JDK nor Bouncy Castle has it. */
public final class ElisabethRistretto implements Ristretto255 {
  @Override
  public byte[] reduce(byte[] wide) {
    return Scalar.fromBytesModOrderWide(wide).toByteArray();
  }

  @Override
  public byte[] multiplyGenerator(byte[] scalar) {
    return Constants.RISTRETTO_GENERATOR
        .multiply(Scalar.fromCanonicalBytes(scalar))
        .compress()
        .toByteArray();
  }

  @Override
  public byte[] multiply(byte[] scalar, byte[] element) {
    try {
      return new CompressedRistretto(element)
          .decompress()
          .multiply(Scalar.fromCanonicalBytes(scalar))
          .compress()
          .toByteArray();
    } catch (InvalidEncodingException e) {
      throw new IllegalArgumentException("not an element of Ristretto255", e);
    }
  }
}
