package dev.sluice.protocol.pipestream.internal.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.crypto.jdk.JdkCrypto;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Random;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against the JDK's ciphers, used in the ordinary way. */
class KeyringTest {
  private static final SecretKeySpec KEY = new SecretKeySpec(new byte[32], "AES");

  @TempDir Path folder;
  private Keyring keys;

  @BeforeEach
  void writeKey() throws IOException {
    Files.writeString(
        folder.resolve("one.key"),
        "0".repeat(64) + "\r\n",
        java.nio.charset.StandardCharsets.UTF_16);
    keys = new Keyring(folder, Crypto.of(new JdkCrypto()));
  }

  private byte[] decrypt(Encryption how, byte[] sealed) throws IOException {
    var plain = new ByteArrayOutputStream();
    keys.decrypt(how, new ByteArrayInputStream(sealed), plain);
    return plain.toByteArray();
  }

  private static Cipher cipher(
      String name, int mode, Encryption how, java.security.spec.AlgorithmParameterSpec iv)
      throws GeneralSecurityException {
    Cipher unwrap = Cipher.getInstance("AESWrap");
    unwrap.init(Cipher.UNWRAP_MODE, KEY);
    Cipher cipher = Cipher.getInstance(name);
    cipher.init(mode, unwrap.unwrap(how.wrappedKey().array(), "AES", Cipher.SECRET_KEY), iv);
    return cipher;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 16, 65_535, 65_536, 65_537, 131_072, 200_001})
  void gcmIsTheStandardOneAndAnyDamageIsCaught(int length) throws Exception {
    var plain = new byte[length];
    new Random(length).nextBytes(plain);
    Encryption how = keys.create("one");
    var out = new ByteArrayOutputStream();
    keys.encrypt(how, new ByteArrayInputStream(plain), out);
    byte[] sealed = out.toByteArray();
    assertThat(
            cipher(
                    "AES/GCM/NoPadding",
                    Cipher.DECRYPT_MODE,
                    how,
                    new GCMParameterSpec(128, how.iv().array()))
                .doFinal(sealed))
        .isEqualTo(plain);
    assertThat(decrypt(how, sealed)).isEqualTo(plain);
    assertThatThrownBy(() -> decrypt(how, Arrays.copyOf(sealed, sealed.length - 1)))
        .hasMessageContaining("damaged");
    sealed[length / 2] ^= 1;
    assertThatThrownBy(() -> decrypt(how, sealed)).hasMessageContaining("damaged");
  }

  @Test
  void cbcIsRead() throws Exception {
    var how =
        new Encryption(
            Encryption.CBC,
            "file",
            "one",
            keys.create("one").wrappedKey(),
            ByteBuffer.allocate(16));
    byte[] sealed =
        cipher("AES/CBC/PKCS5Padding", Cipher.ENCRYPT_MODE, how, new IvParameterSpec(new byte[16]))
            .doFinal("old".getBytes(UTF_8));
    assertThat(decrypt(how, sealed)).asString(UTF_8).isEqualTo("old");
  }

  @ParameterizedTest
  @ValueSource(strings = {"../one", "absent"})
  void keyIdNamesOnlyAFileOfTheRing(String id) {
    assertThatThrownBy(() -> keys.create(id)).isInstanceOf(ConfigurationException.class);
  }
}
