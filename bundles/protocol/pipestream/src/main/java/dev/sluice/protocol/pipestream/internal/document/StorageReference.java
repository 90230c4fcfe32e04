package dev.sluice.protocol.pipestream.internal.document;

import dev.sluice.api.codec.Fields;
import org.jspecify.annotations.Nullable;

/**
 * Where some bytes lie (7.3).
 *
 * @param sha256 of the plain bytes, in hex, carried in {@code attrs}
 */
record StorageReference(
    String provider,
    String bucket,
    String key,
    @Nullable String sha256,
    @Nullable Encryption encryption) {

  static StorageReference of(Fields fields) {
    return new StorageReference(
        fields.get("provider", String.class),
        fields.get("bucket", String.class),
        fields.get("key", String.class),
        fields
            .find("attrs", Fields.class)
            .flatMap(attrs -> attrs.find("sha256", String.class))
            .orElse(null),
        fields.find("encryption", Fields.class).map(Encryption::of).orElse(null));
  }

  Fields fields() {
    return new Fields()
        .put("provider", provider)
        .put("bucket", bucket)
        .put("key", key)
        .put("attrs", new Fields().put("sha256", sha256))
        .put("encryption", encryption == null ? null : encryption.fields());
  }
}
