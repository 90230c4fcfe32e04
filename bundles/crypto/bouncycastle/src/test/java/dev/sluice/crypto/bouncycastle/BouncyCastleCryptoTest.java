package dev.sluice.crypto.bouncycastle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.CryptoProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BouncyCastleCryptoTest {
  private final CryptoProvider provider = new BouncyCastleCrypto();

  @Test
  void hashesAsFips180Says() {
    byte[] hash = provider.find(Algorithm.SHA_256).orElseThrow().digest("abc".getBytes(UTF_8));
    assertThat(hash)
        .asHexString()
        .isEqualToIgnoringCase("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  }

  @ParameterizedTest
  @CsvSource({
    "Ed25519, java.security.Signature",
    "EC, java.security.KeyFactory",
    "X25519, java.security.KeyPairGenerator",
    "DEFAULT, java.security.SecureRandom",
    "HmacSHA256, javax.crypto.Mac",
    "AES/GCM/NoPadding, javax.crypto.Cipher",
    "X25519, javax.crypto.KeyAgreement",
    "PBKDF2WithHmacSHA256, javax.crypto.SecretKeyFactory"
  })
  void offersEachEngineTypeByName(String name, Class<?> type) {
    assertThat(provider.find(new Algorithm<>(name, type))).containsInstanceOf(type);
    assertThat(provider.find(new Algorithm<>("unheard-of", type))).isEmpty();
  }

  @Test
  void offersNothingOfOtherTypes() {
    assertThat(provider.find(new Algorithm<>("SHA-256", String.class))).isEmpty();
  }
}
