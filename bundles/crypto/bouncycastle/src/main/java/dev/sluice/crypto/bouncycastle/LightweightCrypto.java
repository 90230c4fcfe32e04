package dev.sluice.crypto.bouncycastle;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.crypto.Curve25519;
import java.security.MessageDigest;
import java.util.Optional;
import org.bouncycastle.jcajce.provider.digest.Blake2b;
import org.osgi.service.component.annotations.Component;

/**
 * Offers {@link Curve25519} and BLAKE2b-256 straight from Bouncy Castle's classes, which spares a
 * command the loading of its whole JCA provider.
 */
@Component(property = "service.ranking:Integer=-2")
public final class LightweightCrypto implements CryptoProvider {
  private static final Algorithm<MessageDigest> BLAKE2B =
      new Algorithm<>("BLAKE2B-256", MessageDigest.class);

  @Override
  public <T> Optional<T> find(Algorithm<T> algorithm) {
    if (algorithm.equals(Curve25519.ALGORITHM)) {
      return Optional.of(algorithm.type().cast(new LightweightCurve()));
    }
    return algorithm.equals(BLAKE2B)
        ? Optional.of(algorithm.type().cast(new Blake2b.Blake2b256()))
        : Optional.empty();
  }
}
