package dev.sluice.protocol.hyprstream.internal.wire;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.Crypto;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.HexFormat;

/** An Ed25519 key, from its seed. Public keys are 64 hex digits. */
public final class Signer {
  private static final String ED25519 = "Ed25519";
  private static final Algorithm<Signature> SIGNATURE = new Algorithm<>(ED25519, Signature.class);
  private static final String X509_PREFIX = "302a300506032b6570032100";

  private final Crypto crypto;
  private final KeyPair pair;

  public Signer(Crypto crypto, String seed) {
    this.crypto = crypto;
    KeyPairGenerator generator = crypto.create(new Algorithm<>(ED25519, KeyPairGenerator.class));
    generator.initialize(255, new Seed(HexFormat.of().parseHex(seed)));
    pair = generator.generateKeyPair();
  }

  public String publicKey() {
    return HexFormat.of().formatHex(pair.getPublic().getEncoded()).substring(X509_PREFIX.length());
  }

  public byte[] sign(byte[] message) {
    try {
      Signature signature = crypto.create(SIGNATURE);
      signature.initSign(pair.getPrivate());
      signature.update(message);
      return signature.sign();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("cannot sign with Ed25519", e);
    }
  }

  public static boolean verifies(Crypto crypto, String publicKey, byte[] message, byte[] signed) {
    try {
      var key = new X509EncodedKeySpec(HexFormat.of().parseHex(X509_PREFIX + publicKey));
      Signature signature = crypto.create(SIGNATURE);
      signature.initVerify(
          crypto.create(new Algorithm<>(ED25519, KeyFactory.class)).generatePublic(key));
      signature.update(message);
      return signature.verify(signed);
    } catch (GeneralSecurityException malformed) {
      return false;
    }
  }

  /** JCA derives a public key only while it generates a pair, so the seed stands in for chance. */
  private static final class Seed extends SecureRandom {
    private final byte[] seed;

    Seed(byte[] seed) {
      this.seed = seed;
    }

    @Override
    public void nextBytes(byte[] bytes) {
      System.arraycopy(seed, 0, bytes, 0, bytes.length);
    }
  }
}
