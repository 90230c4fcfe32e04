package dev.sluice.codec.protobuf.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.codec.protobuf.generated.Action;
import dev.sluice.codec.protobuf.generated.Capabilities;
import dev.sluice.codec.protobuf.generated.CheckpointFrame;
import dev.sluice.codec.protobuf.generated.ChunkInfo;
import dev.sluice.codec.protobuf.generated.CompletionPolicy;
import dev.sluice.codec.protobuf.generated.EntityHeader;
import dev.sluice.codec.protobuf.generated.Format;
import dev.sluice.codec.protobuf.generated.Mode;
import java.nio.ByteBuffer;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.AlphaChars;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class ProtobufCodecTest {
  private final Codec codec = new ProtobufCodec();

  private void assertSameBytes(String type, Fields ours, byte[] protocs) {
    assertThat(codec.encode(type, ours)).isEqualTo(protocs);
    assertThat(codec.encode(type, codec.decode(type, ByteBuffer.wrap(protocs)))).isEqualTo(protocs);
  }

  @Property(seed = "1")
  void headerHasTheBytesOfProtocsClasses(
      @ForAll int id,
      @ForAll long length,
      @ForAll @AlphaChars @Chars({'ü', '€'}) String text,
      @ForAll byte[] checksum,
      @ForAll @IntRange(max = 4) int choice) {
    long unsigned = Integer.toUnsignedLong(id);
    var policy =
        new Fields()
            .put("mode", choice)
            .put("max-retries", unsigned)
            .put("retry-delay-ms", 1)
            .put("timeout-ms", 2)
            .put("min-success-ratio", 0.1f)
            .put("on-timeout", choice)
            .put("on-failure", 4);
    var ours =
        new Fields()
            .put("entity-id", unsigned)
            .put("parent-id", 7)
            .put("scope-id", 0)
            .put("layer", 3)
            .put("content-type", text)
            .put("payload-length", length)
            .put("checksum", checksum)
            .put("metadata", new Fields().put("1", text).put(text, ""))
            .put(
                "chunk-info",
                new Fields()
                    .put("total-chunks", 2)
                    .put("chunk-index", 1)
                    .put("chunk-offset", length))
            .put("completion-policy", policy);
    EntityHeader theirs =
        EntityHeader.newBuilder()
            .setEntityId(id)
            .setParentId(7)
            .setScopeId(0)
            .setLayer(3)
            .setContentType(text)
            .setPayloadLength(length)
            .setChecksum(ByteString.copyFrom(checksum))
            .putMetadata("1", text)
            .putMetadata(text, "")
            .setChunkInfo(
                ChunkInfo.newBuilder().setTotalChunks(2).setChunkIndex(1).setChunkOffset(length))
            .setCompletionPolicy(
                CompletionPolicy.newBuilder()
                    .setMode(Mode.forNumber(choice))
                    .setMaxRetries(id)
                    .setRetryDelayMs(1)
                    .setTimeoutMs(2)
                    .setMinSuccessRatio(0.1f)
                    .setOnTimeout(Action.forNumber(choice))
                    .setOnFailure(Action.DEFER))
            .build();
    assertSameBytes("entity-header", ours, theirs.toByteArray());
  }

  @Test
  void checkpointAndCapabilitiesDoToo() {
    assertSameBytes(
        "checkpoint-frame",
        new Fields()
            .put("checkpoint-id", "c")
            .put("sequence-number", 1L << 40)
            .put("checkpoint-entity-id", 3)
            .put("scope-id", 4)
            .put("flags", 1)
            .put("timeout-ms", 6),
        CheckpointFrame.newBuilder()
            .setCheckpointId("c")
            .setSequenceNumber(1L << 40)
            .setCheckpointEntityId(3)
            .setScopeId(4)
            .setFlags(1)
            .setTimeoutMs(6)
            .build()
            .toByteArray());
    assertSameBytes(
        "capabilities",
        new Fields()
            .put("layer0-core", true)
            .put("layer1-recursive", true)
            .put("layer2-resilience", false)
            .put("max-scope-depth", 7)
            .put("max-entities-per-scope", 5)
            .put("max-window-size", 6)
            .put("serialization-format", 1),
        Capabilities.newBuilder()
            .setLayer0Core(true)
            .setLayer1Recursive(true)
            .setLayer2Resilience(false)
            .setMaxScopeDepth(7)
            .setMaxEntitiesPerScope(5)
            .setMaxWindowSize(6)
            .setSerializationFormat(Format.PROTOBUF)
            .build()
            .toByteArray());
  }

  @Test
  void unknownFieldIsSkippedButAnUnknownChoiceRefused() {
    assertThat(codec.decode("entity-header", ByteBuffer.wrap(new byte[] {0x78, 1, 8, 5})).asMap())
        .isEqualTo(Map.of("entity-id", 5L, "layer", 0L));
    assertThatThrownBy(() -> codec.decode("completion-policy", ByteBuffer.wrap(new byte[] {8, 5})))
        .isInstanceOf(CodecException.class);
  }

  @Property(seed = "2", tries = 1000)
  void noiseIsReadOrRefused(@ForAll @Size(max = 24) byte[] noise) {
    try {
      assertThat(codec.decode("entity-header", ByteBuffer.wrap(noise)).asMap())
          .containsKey("entity-id");
    } catch (CodecException refusal) {
      assertThat(refusal).message().isNotBlank();
    }
  }
}
