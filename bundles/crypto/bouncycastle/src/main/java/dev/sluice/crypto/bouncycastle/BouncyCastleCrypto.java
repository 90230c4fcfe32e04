package dev.sluice.crypto.bouncycastle;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.crypto.Ristretto255;
import dev.sluice.crypto.bouncycastle.internal.ElisabethRistretto;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.Provider;
import java.security.SecureRandom;
import java.security.Signature;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.SecretKeyFactory;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;

/**
 * Offers Bouncy Castle's algorithms by name, and Ristretto255, without installing it in the JVM.
 */
@Component(property = "service.ranking:Integer=-3")
public final class BouncyCastleCrypto implements CryptoProvider {
  @Override
  public <T> Optional<T> find(Algorithm<T> algorithm) {
    if (algorithm.equals(Ristretto255.ALGORITHM)) {
      return Optional.of(algorithm.type().cast(new ElisabethRistretto()));
    }
    try {
      return Optional.ofNullable(Engines.create(algorithm.type(), algorithm.name()))
          .map(algorithm.type()::cast);
    } catch (GeneralSecurityException notOffered) {
      return Optional.empty();
    }
  }

  /** Apart, because the provider loads hundreds of classes that most commands never need. */
  private static final class Engines {
    private static final Provider PROVIDER = new BouncyCastleProvider();

    static @Nullable Object create(Class<?> type, String name) throws GeneralSecurityException {
      return switch (type.getName()) {
        case "java.security.MessageDigest" -> MessageDigest.getInstance(name, PROVIDER);
        case "java.security.Signature" -> Signature.getInstance(name, PROVIDER);
        case "java.security.KeyFactory" -> KeyFactory.getInstance(name, PROVIDER);
        case "java.security.KeyPairGenerator" -> KeyPairGenerator.getInstance(name, PROVIDER);
        case "java.security.SecureRandom" -> SecureRandom.getInstance(name, PROVIDER);
        case "javax.crypto.Mac" -> Mac.getInstance(name, PROVIDER);
        case "javax.crypto.Cipher" -> Cipher.getInstance(name, PROVIDER);
        case "javax.crypto.KeyAgreement" -> KeyAgreement.getInstance(name, PROVIDER);
        case "javax.crypto.SecretKeyFactory" -> SecretKeyFactory.getInstance(name, PROVIDER);
        default -> null;
      };
    }
  }
}
