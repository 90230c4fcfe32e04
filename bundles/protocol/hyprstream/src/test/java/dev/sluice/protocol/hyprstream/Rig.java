package dev.sluice.protocol.hyprstream;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.codec.capnp.CapnpCodec;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.crypto.bouncycastle.BouncyCastleCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** The real codec and algorithms, and vectors made with the capnp tool, libsodium and Python. */
public final class Rig {
  public static final Crypto CRYPTO = Crypto.of(new JdkCrypto(), new BouncyCastleCrypto());
  public static final Wire WIRE = new Wire(CapnpCodec::new);

  private Rig() {}

  public static Fields vectors(String key) {
    return file().get(key, Fields.class);
  }

  public static Fields file() {
    try (InputStream in = requireNonNull(Rig.class.getResourceAsStream("vectors.json"))) {
      return new JsonCodec().decode("vectors", ByteBuffer.wrap(in.readAllBytes()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static byte[] bytes(Fields fields, String key) {
    return HexFormat.of().parseHex(fields.get(key, String.class));
  }
}
