package dev.sluice.api.crypto;

import org.osgi.annotation.versioning.ConsumerType;

/** The prime-order group of RFC 9496. Scalars and elements are 32 bytes, in canonical form. */
@ConsumerType
public interface Ristretto255 {
  Algorithm<Ristretto255> ALGORITHM = new Algorithm<>("Ristretto255", Ristretto255.class);

  /** Reduces 64 uniform bytes to a uniform scalar. */
  byte[] reduce(byte[] wide);

  /** The generator times a scalar. */
  byte[] multiplyGenerator(byte[] scalar);

  /**
   * An element times a scalar.
   *
   * @throws IllegalArgumentException if the bytes encode no element
   */
  byte[] multiply(byte[] scalar, byte[] element);
}
