package dev.sluice.api.crypto;

import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/** Ed25519ph (RFC 8032) over a ready-made hash, and X25519 (RFC 7748), on raw 32-byte keys. */
@ConsumerType
public interface Curve25519 {
  Algorithm<Curve25519> ALGORITHM = new Algorithm<>("Curve25519", Curve25519.class);

  /** The Ed25519 public key of a private key. */
  byte[] publicKey(byte[] privateKey);

  /** Whether an Ed25519 public key is canonical, on the curve and not of small order. */
  boolean isSound(byte[] publicKey);

  /** Signs 64 bytes that stand in for the message's SHA-512, with a key and its own public key. */
  byte[] signHash(byte[] privateKey, byte[] publicKey, byte[] context, byte[] hash);

  /** Checks such a signature. None is valid under a key that is not {@link #isSound sound}. */
  boolean verifyHash(byte[] publicKey, byte[] context, byte[] hash, byte[] signature);

  /** The X25519 public key of a scalar, which is clamped first. */
  byte[] exchangeKey(byte[] scalar);

  /** The X25519 shared secret, or nothing if it is all zero. */
  Optional<byte[]> agree(byte[] scalar, byte[] exchangeKey);
}
