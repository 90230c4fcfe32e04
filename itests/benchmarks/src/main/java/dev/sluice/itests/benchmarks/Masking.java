package dev.sluice.itests.benchmarks;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.crypto.bouncycastle.LightweightCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.crypto.jdk.KeccakCrypto;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import org.bouncycastle.crypto.digests.SHAKEDigest;

/** 1 MiB through a Keccak sponge at a rate of 168 bytes. */
final class Masking {
  static final Crypto CRYPTO =
      Crypto.of(new JdkCrypto(), new KeccakCrypto(), new LightweightCrypto());

  private static final byte[] MESSAGE = Entities.payload(1 << 20);

  private Masking() {}

  static double spongos() {
    var ddml = new Ddml(CRYPTO);
    Bytes plain = Bytes.of(MESSAGE);
    return ClosedLoop.rate(() -> ddml.spongos().encrypt(plain));
  }

  static double shake() {
    return ClosedLoop.rate(
        () -> {
          var shake = new SHAKEDigest(128);
          shake.update(MESSAGE, 0, MESSAGE.length);
          return shake.doFinal(new byte[32], 0, 32);
        });
  }
}
