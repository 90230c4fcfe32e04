package dev.sluice.codec.capnp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.AlphaChars;
import org.junit.jupiter.api.Test;

class CapnpCodecTest {
  private final Codec codec = new CapnpCodec();

  @Property(seed = "6", tries = 200)
  void payloadsSurviveARoundTrip(@ForAll List<@AlphaChars String> tokens) {
    assertThat(decode(block(tokens)).list("payloads", Fields.class))
        .extracting(payload -> payload.get("token", String.class))
        .isEqualTo(tokens);
  }

  @Property(seed = "6", tries = 3000)
  void damagedBytesDecodeOrAreRefusedAsSuch(@ForAll long seed) {
    var random = new Random(seed);
    byte[] bytes = block(List.of("one", "two"));
    for (int i = random.nextInt(4); i >= 0; i--) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
    }
    try {
      assertThat(decode(bytes).asMap()).containsOnlyKeys("prevMac", "payloads");
    } catch (CodecException e) {
      assertThat(e).hasMessageStartingWith("not a Cap'n Proto message");
    }
  }

  @Test
  void hugeListOfEmptyStructsIsRefused() {
    byte[] bytes =
        HexFormat.of()
            .parseHex(
                "0000000004000000"
                    + "0000000000000200"
                    + "0000000000000000"
                    + "0100000007000000"
                    + "fcffff7f00000000");
    assertThatThrownBy(() -> decode(bytes)).hasMessageContaining("overruns");
  }

  @Test
  void canonicalStructOfZeroesHasOffsetMinusOne() {
    assertThat(codec.encode("canonical:StreamRegister", new Fields().put("exp", 0)))
        .isEqualTo(HexFormat.of().parseHex("fcffffff00000000"));
  }

  private byte[] block(List<String> tokens) {
    return codec.encode(
        "StreamBlock",
        new Fields()
            .put(
                "payloads",
                tokens.stream().map(token -> new Fields().put("token", token)).toList()));
  }

  private Fields decode(byte[] bytes) {
    return codec.decode("StreamBlock", ByteBuffer.wrap(bytes));
  }
}
