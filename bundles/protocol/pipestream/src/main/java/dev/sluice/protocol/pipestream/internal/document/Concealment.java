package dev.sluice.protocol.pipestream.internal.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.UUID;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Keeps names, types and attributes out of entity headers (10.5). The calls block. */
public record Concealment(Providers providers, Keyring keys) {
  private static final String SEALED = Attribute.SEALED.name();
  private static final int VERSION = 1;
  private static final Algorithm<Mac> HMAC = new Algorithm<>("HmacSHA256", Mac.class);

  /** Known to this process alone, so that nobody can test a guess at a name. */
  private static final SecretKeySpec PSEUDONYMS =
      new SecretKeySpec(UUID.randomUUID().toString().getBytes(UTF_8), HMAC.name());

  /** A pseudonym, which is the same for the same name, and nothing else. */
  Metadata hide(Metadata metadata) {
    Mac mac = providers.crypto().create(HMAC);
    try {
      mac.init(PSEUDONYMS);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
    String pseudonym =
        HexFormat.of().formatHex(mac.doFinal(metadata.name().getBytes(UTF_8)), 0, 16);
    return withLengthOf(
        metadata, Metadata.named(pseudonym).withContentType("application/octet-stream"));
  }

  /** The same, with the original encrypted inside for a receiver that has the key. */
  Metadata seal(Metadata metadata, String keyId) throws IOException {
    Codec cbor = providers.cbor().get();
    Encryption how = keys.create(keyId);
    var sealed = new ByteArrayOutputStream();
    keys.encrypt(
        how, new ByteArrayInputStream(cbor.encode(SEALED, PipeDoc.describe(metadata))), sealed);
    byte[] all =
        cbor.encode(SEALED, how.fields().put("version", VERSION).put("data", sealed.toByteArray()));
    return hide(metadata).withAttribute(SEALED, Base64.getEncoder().encodeToString(all));
  }

  static boolean isSealed(Metadata metadata) {
    return metadata.attributes().containsKey(SEALED);
  }

  Metadata unseal(Metadata metadata) throws IOException {
    Codec cbor = providers.cbor().get();
    Fields all =
        cbor.decode(
            SEALED, ByteBuffer.wrap(Base64.getDecoder().decode(metadata.attributes().get(SEALED))));
    if (all.get("version", Long.class) != VERSION) {
      throw new StreamException("its metadata was sealed by a later version of Sluice");
    }
    var plain = new ByteArrayOutputStream();
    keys.decrypt(
        Encryption.of(all), new ByteArrayInputStream(all.get("data", byte[].class)), plain);
    return withLengthOf(
        metadata, PipeDoc.metadata(cbor.decode(SEALED, ByteBuffer.wrap(plain.toByteArray()))));
  }

  private static Metadata withLengthOf(Metadata original, Metadata other) {
    return original.length().isPresent() ? other.withLength(original.length().getAsLong()) : other;
  }
}
