package dev.sluice.itests.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.codec.protobuf.internal.ProtobufCodec;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/** What any of these codecs reads, it can write and read again. */
final class CodecsTarget implements Target {
  private static final List<Codec> CODECS =
      List.of(new CborCodec(), new JsonCodec(), new ProtobufCodec());
  private static final String TYPE = "entity-header";

  @Override
  public List<byte[]> seeds() {
    Fields header =
        new Fields()
            .put("entity-id", 7)
            .put("layer", 1)
            .put("content-type", "text/plain")
            .put("metadata", Fields.of(Map.of("name", "é")))
            .put("chunk-info", new Fields().put("chunk-index", 1));
    return CODECS.stream().map(codec -> codec.encode(TYPE, header)).toList();
  }

  @Override
  public void parse(byte[] input) {
    for (Codec codec : CODECS) {
      Fields read;
      try {
        read = codec.decode(TYPE, ByteBuffer.wrap(input));
      } catch (CodecException refused) {
        continue;
      }
      Fields again = codec.decode(TYPE, ByteBuffer.wrap(codec.encode(TYPE, read)));
      assertThat(again.asMap()).hasSameSizeAs(read.asMap());
    }
  }
}
