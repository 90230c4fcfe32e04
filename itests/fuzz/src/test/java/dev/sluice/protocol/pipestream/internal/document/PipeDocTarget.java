package dev.sluice.protocol.pipestream.internal.document;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.itests.fuzz.Target;
import java.nio.ByteBuffer;
import java.util.List;

/** A PipeDoc with its storage references. */
public final class PipeDocTarget implements Target {
  private final Codec cbor = new CborCodec();

  @Override
  public List<byte[]> seeds() {
    Fields encryption =
        new Fields()
            .put("algorithm", "AES-256-GCM")
            .put("key-id", "k")
            .put("key-provider", "file")
            .put("wrapped-key", new byte[40])
            .put("iv", new byte[12]);
    Fields stored =
        new Fields()
            .put(
                "storage-ref",
                new Fields()
                    .put("provider", "file")
                    .put("bucket", "b")
                    .put("key", "k")
                    .put("encryption", encryption));
    Fields inline =
        PipeDoc.describe(Metadata.named("a").withContentType("text/plain"))
            .put("data", new byte[3]);
    return List.of(
        cbor.encode(
            PipeDoc.TYPE,
            new Fields()
                .put("doc-id", "d")
                .put("entity-id", 1)
                .put("ownership", new Fields().put("owner-id", "o").put("scopes", List.of("s")))
                .put("blob-bag", List.of(inline, stored))));
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Target.refusing(
        () -> PipeDoc.of(cbor.decode(PipeDoc.TYPE, ByteBuffer.wrap(input))).fields(),
        CodecException.class,
        StreamException.class);
  }
}
