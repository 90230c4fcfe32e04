package dev.sluice.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What holds for every codec. One with a schema overrides {@link #type} and {@link #sample}. */
public abstract class CodecContract {
  protected CodecContract() {}

  protected abstract Codec codec();

  protected String type() {
    return "sample";
  }

  /** A message that the codec carries without loss. */
  protected Fields sample() {
    return new Fields()
        .put("text", "gr\u00fc\u00df \"dich\"\n")
        .put("least", Long.MIN_VALUE)
        .put("flag", true)
        .put("ratio", 0.25)
        .put("list", List.of(1L, 2L))
        .put("inner", new Fields().put("empty", ""));
  }

  @Test
  void decodesWhatItEncodedFromAnyPartOfABufferAndKeepsNoHoldOnIt() {
    byte[] encoded = codec().encode(type(), sample());
    ByteBuffer buffer = ByteBuffer.allocateDirect(encoded.length + 6).put(3, encoded);
    Fields decoded = codec().decode(type(), buffer.position(3).limit(3 + encoded.length));
    buffer.clear().put(new byte[buffer.capacity()]);
    assertThat(decoded).usingRecursiveComparison().isEqualTo(sample());
  }

  @Test
  void servesManyThreadsAtOnce() {
    Codec codec = codec();
    byte[] encoded = codec.encode(type(), sample());
    assertThat(
            IntStream.range(0, 500)
                .parallel()
                .mapToObj(
                    i -> codec.encode(type(), codec.decode(type(), ByteBuffer.wrap(encoded)))))
        .containsOnly(encoded);
  }

  @Test
  void refusesAMessageThatIsCutShort() {
    byte[] encoded = codec().encode(type(), sample());
    assertThatThrownBy(
            () -> codec().decode(type(), ByteBuffer.wrap(encoded, 0, encoded.length - 1)))
        .isInstanceOf(CodecException.class);
  }

  @Test
  void damagedBytesRaiseNothingButCodecException() {
    Codec codec = codec();
    var random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      byte[] damaged = codec.encode(type(), sample());
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      try {
        assertThat(codec.decode(type(), ByteBuffer.wrap(damaged))).isNotNull();
      } catch (CodecException refused) {
        assertThat(refused.getMessage()).isNotBlank();
      }
    }
  }
}
