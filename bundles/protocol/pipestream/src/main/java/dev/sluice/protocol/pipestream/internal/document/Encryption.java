package dev.sluice.protocol.pipestream.internal.document;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.ByteStreams;
import java.nio.ByteBuffer;

/** The {@code encryption-metadata} of 7.3. The data key is in it only wrapped. */
record Encryption(
    String algorithm, String keyProvider, String keyId, ByteBuffer wrappedKey, ByteBuffer iv) {
  static final String GCM = "AES-256-GCM";
  static final String CBC = "AES-256-CBC";

  static Encryption of(Fields fields) {
    return new Encryption(
        fields.get("algorithm", String.class),
        fields.find("key-provider", String.class).orElse(Keyring.PROVIDER),
        fields.get("key-id", String.class),
        ByteBuffer.wrap(fields.get("wrapped-key", byte[].class)),
        ByteBuffer.wrap(fields.get("iv", byte[].class)));
  }

  Fields fields() {
    return new Fields()
        .put("algorithm", algorithm)
        .put("key-provider", keyProvider)
        .put("key-id", keyId)
        .put("wrapped-key", ByteStreams.toArray(wrappedKey))
        .put("iv", ByteStreams.toArray(iv));
  }
}
