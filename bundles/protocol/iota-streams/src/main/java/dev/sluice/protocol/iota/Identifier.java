package dev.sluice.protocol.iota;

import dev.sluice.protocol.iota.ddml.Bytes;

/**
 * Somebody in a channel: an Ed25519 public key of 32 bytes, or the id of a pre-shared key, of 16.
 */
public record Identifier(Bytes bytes) {
  private static final String FORM =
      "an identifier is a public key of 64 hex digits or a PSK id of 32";

  public Identifier {
    if (bytes.length() != 32 && bytes.length() != 16) {
      throw new IllegalArgumentException(FORM);
    }
  }

  /** Reads hex, or throws {@link IllegalArgumentException}. */
  public static Identifier parse(String text) {
    if (!text.strip().matches("(\\p{XDigit}{32}){1,2}")) {
      throw new IllegalArgumentException(FORM);
    }
    return new Identifier(Bytes.fromHex(text.strip()));
  }

  public boolean isPreShared() {
    return bytes.length() == 16;
  }

  @Override
  public String toString() {
    return bytes.hex();
  }
}
