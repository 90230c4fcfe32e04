package dev.sluice.codec.cbor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The examples are those of RFC 8949, appendices A and F, each as the value of the key "v". */
class CborCodecTest {
  private static final String V = "a16176";
  private final Codec codec = new CborCodec();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "00|0",
        "17|23",
        "1818|24",
        "1903e8|1000",
        "1a000f4240|1000000",
        "1affffffff|4294967295",
        "1b000000e8d4a51000|1000000000000",
        "20|-1",
        "3903e7|-1000",
        "fb3ff199999999999a|1.1",
        "fa47c35000|100000.0",
        "f4|false",
        "f5|true",
        "40|h",
        "4401020304|h01020304",
        "6449455446|IETF",
        "62c3bc|ü",
        "64f0908591|𐅑",
        "80|[]",
        "8301820203820405|[1, [2, 3], [4, 5]]",
        "a0|{}",
        "a26161016162820203|{a=1, b=[2, 3]}"
      })
  void shortestFormsGoBothWays(String hex, String shown) {
    Fields message = decode(V + hex);
    assertThat(show(message)).isEqualTo("{v=" + shown + "}");
    assertThat(HexFormat.of().formatHex(codec.encode("test", message))).isEqualTo(V + hex);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1bffffffffffffffff|-1",
        "c249010000000000000000|1.8446744073709552E19",
        "3bffffffffffffffff|-1.8446744073709552E19",
        "f93e00|1.5",
        "f97bff|65504.0",
        "f9c400|-4.0",
        "f97c00|Infinity",
        "f97e00|NaN",
        "c11a514b67b0|1363896240",
        "d74401020304|h01020304",
        "5f42010243030405ff|h0102030405",
        "7f657374726561646d696e67ff|streaming",
        "9f018202039f0405ffff|[1, [2, 3], [4, 5]]",
        "bf61610161629f0203ffff|{a=1, b=[2, 3]}",
        "a201020304|{1=2, 3=4}",
        "a26161f66162f7|{}",
        "82f601|[1]"
      })
  void otherValidFormsAreRead(String hex, String shown) {
    assertThat(show(decode(V + hex))).isEqualTo("{v=" + shown + "}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "01",
        "80",
        "a1",
        "a000",
        "a0ff",
        "a0c0",
        V,
        V + "18",
        V + "1c",
        V + "ff",
        V + "61",
        V + "5affffffff00",
        V + "5a7ffffff000",
        V + "7a7ffffff000",
        V + "9a7ffffff000",
        V + "9f01",
        V + "81ff",
        V + "5f00ff",
        "bf6176ff"
      })
  void anythingButOneMapIsRefused(String hex) {
    assertThatThrownBy(() -> decode(hex)).isInstanceOf(CodecException.class);
  }

  @Test
  void nestingIsBounded() {
    assertThatThrownBy(() -> decode(V + "81".repeat(100_000) + "00"))
        .isInstanceOf(CodecException.class)
        .hasMessageContaining("nesting");
  }

  @Test
  void longTextHasADefiniteLength() {
    String text = "x".repeat(10_000);
    String item = "792710" + "78".repeat(10_000);
    assertThat(HexFormat.of().formatHex(codec.encode("test", new Fields().put(text, text))))
        .isEqualTo("a1" + item + item);
  }

  @Property(seed = "8949")
  void messagesComeBack(@ForAll List<Long> numbers, @ForAll double real, @ForAll byte[] bytes) {
    var message =
        new Fields().put("n", numbers).put("in", new Fields().put("r", real).put("b", bytes));
    assertThat(show(codec.decode("test", ByteBuffer.wrap(codec.encode("test", message)))))
        .isEqualTo(show(message));
  }

  private Fields decode(String hex) {
    return codec.decode("test", ByteBuffer.wrap(HexFormat.of().parseHex(hex)));
  }

  private static String show(Object value) {
    if (value instanceof Fields fields) {
      return fields.asMap().entrySet().stream()
          .map(e -> e.getKey() + "=" + show(e.getValue()))
          .collect(Collectors.joining(", ", "{", "}"));
    }
    return value instanceof byte[] bytes ? "h" + HexFormat.of().formatHex(bytes) : value.toString();
  }
}
