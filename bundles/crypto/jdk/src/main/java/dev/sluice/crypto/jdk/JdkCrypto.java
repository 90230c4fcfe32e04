package dev.sluice.crypto.jdk;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.CryptoProvider;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.security.Signature;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.SecretKeyFactory;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.bundle.Capability;
import org.osgi.service.component.annotations.Component;

/** Offers every algorithm of the JVM's installed security providers, by its standard name. */
@Component(property = "service.ranking:Integer=-1")
@Capability(namespace = "sluice.algorithm", name = "SHA-256")
public final class JdkCrypto implements CryptoProvider {
  @Override
  public <T> Optional<T> find(Algorithm<T> algorithm) {
    try {
      return Optional.ofNullable(create(algorithm.type(), algorithm.name()))
          .map(algorithm.type()::cast);
    } catch (GeneralSecurityException notOffered) {
      return Optional.empty();
    }
  }

  private static @Nullable Object create(Class<?> type, String name)
      throws GeneralSecurityException {
    return switch (type.getName()) {
      case "java.security.MessageDigest" -> MessageDigest.getInstance(name);
      case "java.security.Signature" -> Signature.getInstance(name);
      case "java.security.KeyFactory" -> KeyFactory.getInstance(name);
      case "java.security.KeyPairGenerator" -> KeyPairGenerator.getInstance(name);
      case "java.security.SecureRandom" -> SecureRandom.getInstance(name);
      case "javax.crypto.Mac" -> Mac.getInstance(name);
      case "javax.crypto.Cipher" -> Cipher.getInstance(name);
      case "javax.crypto.KeyAgreement" -> KeyAgreement.getInstance(name);
      case "javax.crypto.SecretKeyFactory" -> SecretKeyFactory.getInstance(name);
      default -> null;
    };
  }
}
