package dev.sluice.crypto.bouncycastle;

import dev.sluice.api.crypto.Curve25519;
import java.util.Optional;
import org.bouncycastle.math.ec.rfc7748.X25519;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** Ed25519ph and X25519 on Bouncy Castle's arithmetic. */
final class LightweightCurve implements Curve25519 {
  @Override
  public byte[] publicKey(byte[] privateKey) {
    var key = new byte[Ed25519.PUBLIC_KEY_SIZE];
    Ed25519.generatePublicKey(privateKey, 0, key, 0);
    return key;
  }

  @Override
  public boolean isSound(byte[] publicKey) {
    return publicKey.length == Ed25519.PUBLIC_KEY_SIZE
        && Ed25519.validatePublicKeyPartial(publicKey, 0);
  }

  @Override
  public byte[] signHash(byte[] privateKey, byte[] publicKey, byte[] context, byte[] hash) {
    var signature = new byte[Ed25519.SIGNATURE_SIZE];
    Ed25519.signPrehash(privateKey, 0, publicKey, 0, context, hash, 0, signature, 0);
    return signature;
  }

  @Override
  public boolean verifyHash(byte[] publicKey, byte[] context, byte[] hash, byte[] signature) {
    return publicKey.length == Ed25519.PUBLIC_KEY_SIZE
        && signature.length == Ed25519.SIGNATURE_SIZE
        && Ed25519.verifyPrehash(signature, 0, publicKey, 0, context, hash, 0);
  }

  @Override
  public byte[] exchangeKey(byte[] scalar) {
    var key = new byte[X25519.POINT_SIZE];
    X25519.scalarMultBase(scalar, 0, key, 0);
    return key;
  }

  @Override
  public Optional<byte[]> agree(byte[] scalar, byte[] exchangeKey) {
    var secret = new byte[X25519.POINT_SIZE];
    return X25519.calculateAgreement(scalar, 0, exchangeKey, 0, secret, 0)
        ? Optional.of(secret)
        : Optional.empty();
  }
}
