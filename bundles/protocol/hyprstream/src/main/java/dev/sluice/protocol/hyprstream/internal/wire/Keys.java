package dev.sluice.protocol.hyprstream.internal.wire;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.Crypto;
import java.security.GeneralSecurityException;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Keys of 32 bytes, as people write them and as algorithms take them. */
public final class Keys {
  private static final Algorithm<Mac> HMAC = new Algorithm<>("HmacSHA256", Mac.class);
  private static final Pattern HEX = Pattern.compile("[0-9a-f]{64}");
  private static final String Z85 =
      "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";

  private Keys() {}

  public static boolean isTopic(String text) {
    return HEX.matcher(text).matches();
  }

  /** Checks a key, and returns it in lower case. */
  public static String hex(String text) {
    String key = text.strip().toLowerCase(Locale.ROOT);
    if (!isTopic(key)) {
      throw new IllegalArgumentException("a key is 64 hex digits");
    }
    return key;
  }

  /** A CURVE key as hex digits. It may be written in ZeroMQ's Z85. */
  public static String curve(String text) {
    String key = text.strip();
    if (key.length() != 40 || key.chars().anyMatch(c -> Z85.indexOf(c) < 0)) {
      return hex(key);
    }
    var hex = new StringBuilder();
    for (int i = 0; i < key.length(); i += 5) {
      long word =
          key.substring(i, i + 5)
              .chars()
              .mapToLong(Z85::indexOf)
              .reduce(0, (sum, digit) -> sum * 85 + digit);
      hex.append("%08x".formatted(word));
    }
    return hex(hex.toString());
  }

  public static Mac hmac(Crypto crypto, byte[] key) {
    try {
      Mac mac = crypto.create(HMAC);
      mac.init(new SecretKeySpec(key, HMAC.name()));
      return mac;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("HMAC refused a key", e);
    }
  }
}
