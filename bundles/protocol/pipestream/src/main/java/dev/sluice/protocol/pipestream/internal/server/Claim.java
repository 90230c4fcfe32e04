package dev.sluice.protocol.pipestream.internal.server;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the store holds about a deferred entity, besides its payload.
 *
 * @param owner the subject of the caller's certificate
 * @param envelope with the job or route that the entity was for
 * @param stateChecksum of its stopping point (9.7); a claim from an earlier release has none
 * @param taken whether it has been, or is being, redeemed
 */
record Claim(
    String owner,
    Instant expires,
    String reason,
    long length,
    Envelope envelope,
    @Nullable ByteBuffer stateChecksum,
    boolean taken) {
  private static final int VERSION = 1;
  private static final String TYPE = "claim";

  static Claim decode(Codec cbor, ByteBuffer stored) {
    Fields fields = cbor.decode(TYPE, stored);
    if (fields.get("version", Long.class) != VERSION) {
      throw new StreamException("a claim was stored by a later version of Sluice");
    }
    Map<String, String> metadata = fields.get("metadata", Fields.class).asTexts();
    return new Claim(
        fields.get("owner", String.class),
        Instant.ofEpochMilli(fields.get("expires", Long.class)),
        fields.get("reason", String.class),
        fields.get("length", Long.class),
        new Envelope(
            fields.get("layer", Long.class).intValue(),
            fields.find("content-type", String.class).orElse(null),
            metadata,
            null),
        fields
            .find("validation", Fields.class)
            .map(point -> ByteBuffer.wrap(point.get("state-checksum", byte[].class)))
            .orElse(null),
        fields.get("taken", Boolean.class));
  }

  byte[] encode(Codec cbor) {

    return cbor.encode(
        TYPE,
        new Fields()
            .put("version", VERSION)
            .put("owner", owner)
            .put("expires", expires.toEpochMilli())
            .put("reason", reason)
            .put("length", length)
            .put("layer", envelope.layer())
            .put("content-type", envelope.contentType())
            .put("metadata", Fields.of(envelope.metadata()))
            .put(
                "validation",
                stateChecksum == null
                    ? null
                    : new Fields()
                        .put("state-checksum", ByteStreams.toArray(stateChecksum))
                        .put("is-resumable", true))
            .put("taken", taken));
  }

  Claim take() {
    return new Claim(owner, expires, reason, length, envelope, stateChecksum, true);
  }

  Metadata metadata() {
    return envelope.describe(() -> TYPE);
  }
}
