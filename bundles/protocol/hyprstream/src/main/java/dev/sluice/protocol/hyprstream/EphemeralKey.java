package dev.sluice.protocol.hyprstream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.Ristretto255;
import dev.sluice.protocol.hyprstream.internal.wire.Keys;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import javax.crypto.Mac;

/** One end's Ristretto255 key for one stream. Swap public keys over a channel that you trust. */
public final class EphemeralKey {
  private static final HexFormat HEX = HexFormat.of();
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Crypto crypto;
  private final byte[] scalar;
  private final byte[] element;

  EphemeralKey(Crypto crypto, byte[] wide) {
    this.crypto = crypto;
    Ristretto255 group = crypto.create(Ristretto255.ALGORITHM);
    scalar = group.reduce(wide);
    element = group.multiplyGenerator(scalar);
  }

  public static EphemeralKey generate(Crypto crypto) {
    byte[] wide = new byte[64];
    RANDOM.nextBytes(wide);
    return new EphemeralKey(crypto, wide);
  }

  /** As 64 hex digits. */
  public String publicKey() {
    return HEX.formatHex(element);
  }

  /**
   * The keys that both ends arrive at.
   *
   * @throws IllegalArgumentException if the peer's key is invalid, the identity, or our own
   */
  public StreamKeys agree(String peerPublicKey) {
    byte[] peer = HEX.parseHex(Keys.hex(peerPublicKey));
    if (Arrays.equals(peer, new byte[peer.length]) || Arrays.equals(peer, element)) {
      throw new IllegalArgumentException("the peer's key is the identity, or our own");
    }
    byte[] salt = element.clone();
    for (int i = 0; i < salt.length; i++) {
      salt[i] ^= peer[i];
    }
    // HKDF-SHA256 (RFC 5869). Each output is one block, so it is its label and the counter 1.
    byte[] shared = crypto.create(Ristretto255.ALGORITHM).multiply(scalar, peer);
    Mac expand = Keys.hmac(crypto, Keys.hmac(crypto, salt).doFinal(shared));
    return new StreamKeys(
        HEX.formatHex(expand.doFinal("topic\1".getBytes(UTF_8))),
        HEX.formatHex(expand.doFinal("mac\1".getBytes(UTF_8))));
  }
}
