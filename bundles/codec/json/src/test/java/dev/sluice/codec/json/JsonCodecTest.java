package dev.sluice.codec.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import java.nio.ByteBuffer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonCodecTest {
  private final Codec json = new JsonCodec();

  private Fields decode(String text) {
    return json.decode("message", ByteBuffer.wrap(text.getBytes(UTF_8)));
  }

  @Test
  void keepsOrderTypesAndNesting() {
    String text = "{\"z\":1,\"a\":[1.5,null,true,{\"b\":\"é\"}],\"n\":-9223372036854775808}";
    assertThat(json.encode("message", decode(text))).asString(UTF_8).isEqualTo(text);
  }

  @Test
  void nullMemberIsAbsentAndByteOrderMarkIsSkipped() {
    assertThat(decode("\uFEFF{\"error\":null}\r\n").asMap()).isEmpty();
  }

  @Property(seed = "5")
  void anyCharsSurviveEvenHalfASurrogatePair(@ForAll short[] units) {
    var text = new StringBuilder("\uD83D");
    for (short unit : units) {
      text.append((char) unit);
    }
    byte[] bytes = json.encode("message", new Fields().put("v", text.toString()));
    assertThat(json.decode("message", ByteBuffer.wrap(bytes)).get("v", String.class))
        .isEqualTo(text.toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "[]", "{", "{\"a\":[1", "{}{}", "{\"a\":1,\"a\":2}", "{'a':1}"})
  void refusesWhatIsNotOneObject(String text) {
    assertThatThrownBy(() -> decode(text)).isInstanceOf(CodecException.class);
  }

  @Test
  void refusesDeepNestingAndOverlongUtf8() {
    assertThatThrownBy(() -> decode("{\"a\":" + "[".repeat(100_000))).hasMessageContaining("depth");
    byte[] overlong = {'{', '"', (byte) 0xC0, (byte) 0xAF, '"', ':', '1', '}'};
    assertThatThrownBy(() -> json.decode("message", ByteBuffer.wrap(overlong)))
        .hasMessage("message is not UTF-8");
  }
}
