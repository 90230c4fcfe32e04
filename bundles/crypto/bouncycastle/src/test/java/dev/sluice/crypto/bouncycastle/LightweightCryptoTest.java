package dev.sluice.crypto.bouncycastle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.Curve25519;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.Signature;
import java.security.spec.EdDSAParameterSpec;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.NamedParameterSpec;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class LightweightCryptoTest {
  private final Curve25519 curve = Crypto.of(new LightweightCrypto()).create(Curve25519.ALGORITHM);

  @Property(seed = "25519", tries = 10)
  void signaturesAreThoseOfTheJdksEd25519ph(@ForAll @Size(32) byte[] key, @ForAll byte[] message)
      throws GeneralSecurityException {
    byte[] context = "context".getBytes(UTF_8);
    Signature jdk = Signature.getInstance("Ed25519");
    jdk.initSign(
        KeyFactory.getInstance("Ed25519")
            .generatePrivate(new EdECPrivateKeySpec(NamedParameterSpec.ED25519, key)));
    jdk.setParameter(new EdDSAParameterSpec(true, context));
    jdk.update(message);
    byte[] expected = jdk.sign();
    byte[] hash = MessageDigest.getInstance("SHA-512").digest(message);

    assertThat(curve.signHash(key, curve.publicKey(key), context, hash)).isEqualTo(expected);
    assertThat(curve.verifyHash(curve.publicKey(key), context, hash, expected)).isTrue();
    assertThat(curve.verifyHash(curve.publicKey(key), new byte[1], hash, expected)).isFalse();
  }

  @Test
  void pointsOfSmallOrderAreRefused() {
    var neutral = new byte[32];
    neutral[0] = 1;
    assertThat(curve.isSound(neutral)).isFalse();
    assertThat(curve.agree(neutral, new byte[32])).isEmpty();
  }
}
