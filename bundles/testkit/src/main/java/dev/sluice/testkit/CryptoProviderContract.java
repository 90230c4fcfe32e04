package dev.sluice.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.CryptoProvider;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

/** What holds for every crypto provider. What it shares with the JDK must agree with the JDK. */
public abstract class CryptoProviderContract {
  protected CryptoProviderContract() {}

  protected abstract CryptoProvider provider();

  /** Algorithms that it offers. */
  protected List<Algorithm<?>> offered() {
    return List.of(Algorithm.SHA_256);
  }

  @Test
  void eachCallGivesANewInstance() {
    CryptoProvider provider = provider();
    assertThat(offered()).isNotEmpty();
    for (Algorithm<?> algorithm : offered()) {
      Object first = provider.find(algorithm).orElseThrow();
      assertThat(first)
          .isInstanceOf(algorithm.type())
          .isNotSameAs(provider.find(algorithm).orElseThrow());
    }
  }

  @Test
  void unknownNamesAndTypesAreAbsentAndNoError() {
    assertThat(provider().find(new Algorithm<>("no-such-digest", MessageDigest.class))).isEmpty();
    assertThat(provider().find(new Algorithm<>("SHA-256", Runnable.class))).isEmpty();
  }

  @Test
  void digestsAndMacsAgreeWithTheJdk() throws GeneralSecurityException {
    byte[] message = Checks.noise(10_000);
    for (String name : List.of("SHA-256", "SHA-512", "SHA3-256")) {
      byte[] expected = MessageDigest.getInstance(name).digest(message);
      provider()
          .find(new Algorithm<>(name, MessageDigest.class))
          .ifPresent(digest -> assertThat(digest.digest(message)).as(name).isEqualTo(expected));
    }
    Optional<Mac> offered = provider().find(new Algorithm<>("HmacSHA256", Mac.class));
    if (offered.isPresent()) {
      assertThat(tag(offered.get(), message))
          .isEqualTo(tag(Mac.getInstance("HmacSHA256"), message));
    }
  }

  private static byte[] tag(Mac mac, byte[] message) throws GeneralSecurityException {
    mac.init(new SecretKeySpec(Checks.noise(32), "HmacSHA256"));
    return mac.doFinal(message);
  }
}
