package dev.sluice.protocol.pipestream.internal.document;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Envelope encryption (10.7). Each object has a data key of its own, wrapped (RFC 3394) under a key
 * in the file {@code ID.key}. To rotate, add a file and name its id; old ones still decrypt.
 */
public record Keyring(Path folder, Crypto crypto) {
  static final String PROVIDER = "file";

  private static final SecureRandom RANDOM = new SecureRandom();
  private static final int KEY_BYTES = 32;
  private static final int IV_BYTES = 12;
  private static final int TAG_BYTES = 16;
  private static final int BLOCK_BYTES = 64 * 1024;

  /** A new data key and IV. */
  Encryption create(String keyId) throws IOException {
    try {
      Cipher wrap = cipher("AESWrap");
      wrap.init(Cipher.WRAP_MODE, key(keyId));
      byte[] wrapped = wrap.wrap(new SecretKeySpec(random(KEY_BYTES), "AES"));
      return new Encryption(
          Encryption.GCM,
          PROVIDER,
          keyId,
          ByteBuffer.wrap(wrapped),
          ByteBuffer.wrap(random(IV_BYTES)));
    } catch (GeneralSecurityException e) {
      throw StreamException.in("cannot wrap a key", e);
    }
  }

  void encrypt(Encryption how, InputStream plain, OutputStream out) throws IOException {
    try {
      Cipher gcm = gcm(dataKey(how), how);
      pump(plain, gcm, out);
      out.write(gcm.doFinal());
    } catch (GeneralSecurityException | java.security.ProviderException e) {
      throw StreamException.in("cannot encrypt, which takes 2 GiB at most", e);
    }
  }

  /** Writes as it reads, so its output counts only if it returns. */
  void decrypt(Encryption how, InputStream sealed, OutputStream out) throws IOException {
    try {
      Key key = dataKey(how);
      if (how.algorithm().equals(Encryption.GCM) && how.iv().remaining() == IV_BYTES) {
        decryptGcm(key, how, sealed, out);
      } else if (how.algorithm().equals(Encryption.CBC)) {
        Cipher cbc = cipher("AES/CBC/PKCS5Padding");
        cbc.init(Cipher.DECRYPT_MODE, key, new IvParameterSpec(ByteStreams.toArray(how.iv())));
        pump(sealed, cbc, out);
        out.write(cbc.doFinal());
      } else {
        throw new StreamException("only AES-256-GCM with a 12-byte IV and AES-256-CBC can be read");
      }
    } catch (GeneralSecurityException e) {
      throw damaged();
    }
  }

  /**
   * JCA's GCM holds all of a message until its tag. So counter mode decrypts here, and encrypting
   * the result again under the same key and IV gives the tag that the message must have.
   */
  private void decryptGcm(Key key, Encryption how, InputStream sealed, OutputStream out)
      throws IOException, GeneralSecurityException {
    Cipher counter = cipher("AES/CTR/NoPadding");
    counter.init(
        Cipher.DECRYPT_MODE,
        key,
        new IvParameterSpec(
            ByteBuffer.allocate(16).put(ByteStreams.toArray(how.iv())).putInt(2).array()));
    Cipher check = gcm(key, how);
    var block = new byte[BLOCK_BYTES + TAG_BYTES];
    int held = sealed.readNBytes(block, 0, block.length);
    for (boolean last = false; !last; ) {
      if (held < TAG_BYTES) {
        throw damaged();
      }
      last = held < block.length;
      int length = held - TAG_BYTES;
      byte[] plain = last ? counter.doFinal(block, 0, length) : counter.update(block, 0, length);
      check.update(plain);
      out.write(plain);
      System.arraycopy(block, length, block, 0, TAG_BYTES);
      held = TAG_BYTES + sealed.readNBytes(block, TAG_BYTES, BLOCK_BYTES);
    }
    byte[] end = check.doFinal();
    if (!MessageDigest.isEqual(
        Arrays.copyOfRange(end, end.length - TAG_BYTES, end.length),
        Arrays.copyOf(block, TAG_BYTES))) {
      throw damaged();
    }
  }

  /** One message for every cause, so that a padding error tells a sender nothing. */
  static PipeStreamException damaged() {
    return ErrorCode.INTEGRITY_ERROR.because(
        "the stored or sealed bytes are damaged, or the key is wrong");
  }

  private Cipher gcm(Key key, Encryption how) throws GeneralSecurityException {
    Cipher gcm = cipher("AES/GCM/NoPadding");
    gcm.init(
        Cipher.ENCRYPT_MODE,
        key,
        new GCMParameterSpec(TAG_BYTES * Byte.SIZE, ByteStreams.toArray(how.iv())));
    return gcm;
  }

  private Key dataKey(Encryption how) throws IOException, GeneralSecurityException {
    if (!how.keyProvider().equals(PROVIDER)) {
      throw new StreamException("keys come only from the provider \"" + PROVIDER + "\"");
    }
    Cipher unwrap = cipher("AESWrap");
    unwrap.init(Cipher.UNWRAP_MODE, key(how.keyId()));
    return unwrap.unwrap(ByteStreams.toArray(how.wrappedKey()), "AES", Cipher.SECRET_KEY);
  }

  private Key key(String id) throws IOException {
    if (!id.matches("[A-Za-z0-9][\\w.-]{0,63}")) {
      throw new ConfigurationException("a key id has letters, digits, dots and hyphens");
    }
    Path file = folder.resolve(id + ".key");
    String hex = Files.exists(file) ? TextFiles.read(file).strip() : "";
    if (!hex.matches("\\p{XDigit}{64}")) {
      throw new ConfigurationException(
          "keys/storage/%s.key in the home must hold 64 hex digits, as \"openssl rand -hex 32\" prints them"
              .formatted(id));
    }
    return new SecretKeySpec(HexFormat.of().parseHex(hex), "AES");
  }

  private Cipher cipher(String name) {
    return crypto.create(new Algorithm<>(name, Cipher.class));
  }

  private static void pump(InputStream in, Cipher cipher, OutputStream out) throws IOException {
    for (byte[] block = in.readNBytes(BLOCK_BYTES);
        block.length > 0;
        block = in.readNBytes(BLOCK_BYTES)) {
      out.write(Objects.requireNonNullElse(cipher.update(block), new byte[0]));
    }
  }

  private static byte[] random(int length) {
    var bytes = new byte[length];
    RANDOM.nextBytes(bytes);
    return bytes;
  }
}
