package dev.sluice.transport.zeromq.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.ProtocolException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.bouncycastle.crypto.engines.Salsa20Engine;
import org.bouncycastle.crypto.engines.XSalsa20Engine;
import org.bouncycastle.crypto.macs.Poly1305;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.crypto.params.ParametersWithIV;
import org.bouncycastle.math.ec.rfc7748.X25519;
import org.bouncycastle.util.Pack;

/** NaCl's {@code crypto_box} between two keys, from Bouncy Castle's primitives. */
public final class Box {
  static final int KEY = 32;
  static final int TAG = 16;
  private static final byte[] SIGMA = "expand 32-byte k".getBytes(UTF_8);

  private final KeyParameter key;
  private final XSalsa20Engine cipher = new XSalsa20Engine();
  private final Poly1305 poly = new Poly1305();

  Box(byte[] secretKey, byte[] publicKey) throws ProtocolException {
    byte[] shared = new byte[KEY];
    if (!X25519.calculateAgreement(secretKey, 0, publicKey, 0, shared, 0)) {
      throw new ProtocolException("a CURVE key is of small order");
    }
    key = new KeyParameter(hsalsa20(shared));
  }

  public static byte[] publicKey(byte[] secretKey) {
    byte[] key = new byte[KEY];
    X25519.generatePublicKey(secretKey, 0, key, 0);
    return key;
  }

  /** The tag, then the ciphertext. The prefix and the nonce make 24 bytes. */
  byte[] seal(String prefix, byte[] nonce, byte[] plain) {
    start(prefix, nonce);
    byte[] box = new byte[TAG + plain.length];
    cipher.processBytes(plain, 0, plain.length, box, TAG);
    poly.update(box, TAG, plain.length);
    poly.doFinal(box, 0);
    return box;
  }

  byte[] open(String prefix, byte[] nonce, byte[] box) throws ProtocolException {
    start(prefix, nonce);
    byte[] plain = new byte[Math.max(0, box.length - TAG)];
    byte[] tag = new byte[TAG];
    poly.update(box, box.length - plain.length, plain.length);
    poly.doFinal(tag, 0);
    if (box.length < TAG || !MessageDigest.isEqual(tag, Arrays.copyOf(box, TAG))) {
      throw new ProtocolException("a CURVE box does not open; is the server's key right?");
    }
    cipher.processBytes(box, TAG, plain.length, plain, 0);
    return plain;
  }

  private void start(String prefix, byte[] nonce) {
    cipher.init(true, new ParametersWithIV(key, Commands.join(prefix.getBytes(UTF_8), nonce)));
    byte[] once = new byte[KEY];
    cipher.processBytes(once, 0, KEY, once, 0);
    poly.init(new KeyParameter(once));
  }

  /** HSalsa20 of a zero nonce: eight words of the Salsa20 core, without its final addition. */
  private static byte[] hsalsa20(byte[] key) {
    int[] state = new int[16];
    for (int i = 0; i < 4; i++) {
      state[5 * i] = Pack.littleEndianToInt(SIGMA, 4 * i);
    }
    Pack.littleEndianToInt(key, 0, state, 1, 4);
    Pack.littleEndianToInt(key, 16, state, 11, 4);
    int[] mixed = new int[16];
    Salsa20Engine.salsaCore(20, state, mixed);
    return Pack.intToLittleEndian(
        IntStream.of(0, 5, 10, 15, 6, 7, 8, 9).map(i -> mixed[i] - state[i]).toArray());
  }
}
