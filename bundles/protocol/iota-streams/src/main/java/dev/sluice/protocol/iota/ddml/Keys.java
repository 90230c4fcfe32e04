package dev.sluice.protocol.iota.ddml;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.Curve25519;
import java.math.BigInteger;
import java.security.MessageDigest;
import java.util.Arrays;

/** Signatures and key exchange as IOTA Streams does them, where one Ed25519 key serves for both. */
final class Keys {
  private static final Bytes CONTEXT = Bytes.utf8("IOTAStreams");
  private static final Algorithm<MessageDigest> SHA_512 =
      new Algorithm<>("SHA-512", MessageDigest.class);
  private static final BigInteger PRIME = BigInteger.TWO.pow(255).subtract(BigInteger.valueOf(19));
  private static final int LENGTH = 32;

  private final Crypto crypto;

  Keys(Crypto crypto) {
    this.crypto = crypto;
  }

  Identity identity(Bytes privateKey) {
    if (privateKey.length() != LENGTH) {
      throw new IllegalArgumentException("a private key is 32 bytes, not " + privateKey.length());
    }
    return new Identity(privateKey, new Bytes(curve().publicKey(privateKey.array)));
  }

  boolean isSound(Bytes publicKey) {
    return curve().isSound(publicKey.array);
  }

  Bytes sign(Identity signer, Bytes hash) {
    return new Bytes(
        curve()
            .signHash(
                signer.privateKey.array, signer.publicKey().array, CONTEXT.array, hash.array));
  }

  boolean verify(Bytes signer, Bytes hash, Bytes signature) {
    return curve().verifyHash(signer.array, CONTEXT.array, hash.array, signature.array);
  }

  Bytes exchangeKey(Bytes scalar) {
    return new Bytes(curve().exchangeKey(scalar.array));
  }

  Bytes agreeAs(Identity recipient, Bytes ephemeralKey) {
    byte[] expanded = crypto.create(SHA_512).digest(recipient.privateKey.array);
    return agree(Arrays.copyOf(expanded, LENGTH), ephemeralKey.array);
  }

  /** Maps the recipient's key from the Edwards curve by u = (1 + y) / (1 - y), RFC 7748 4.1. */
  Bytes agreeWith(Bytes scalar, Bytes recipient) {
    if (!isSound(recipient)) {
      throw new DdmlException(recipient.hex() + " is not a sound public key");
    }
    BigInteger y = new BigInteger(1, reversed(recipient.array)).clearBit(255);
    BigInteger u =
        BigInteger.ONE.add(y).multiply(BigInteger.ONE.subtract(y).modInverse(PRIME)).mod(PRIME);
    return agree(scalar.array, reversed(u.toByteArray()));
  }

  private Bytes agree(byte[] scalar, byte[] exchangeKey) {
    return curve()
        .agree(scalar, exchangeKey)
        .map(Bytes::new)
        .orElseThrow(() -> new DdmlException("the shared secret is all zero"));
  }

  private Curve25519 curve() {
    return crypto.create(Curve25519.ALGORITHM);
  }

  private static byte[] reversed(byte[] number) {
    var reversed = new byte[LENGTH];
    for (int i = 0; i < number.length; i++) {
      reversed[i] = number[number.length - 1 - i];
    }
    return reversed;
  }
}
