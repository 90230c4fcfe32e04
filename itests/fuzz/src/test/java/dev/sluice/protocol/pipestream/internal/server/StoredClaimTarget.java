package dev.sluice.protocol.pipestream.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.itests.fuzz.Target;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** What a store gives back for a claim. */
public final class StoredClaimTarget implements Target {
  private final Codec cbor = new CborCodec();

  @Override
  public List<byte[]> seeds() {
    var envelope = new Envelope(1, "text/plain", Map.of("name", "part", "route", "r"), null);
    return List.of(
        new Claim("CN=node", Instant.EPOCH, "why", 5, envelope, ByteBuffer.allocate(32), false)
            .encode(cbor));
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Target.refusing(
        () -> {
          Claim claim = Claim.decode(cbor, ByteBuffer.wrap(input));
          assertThat(Claim.decode(cbor, ByteBuffer.wrap(claim.encode(cbor))).expires())
              .isEqualTo(claim.expires());
          return claim.metadata();
        },
        CodecException.class,
        StreamException.class);
  }
}
