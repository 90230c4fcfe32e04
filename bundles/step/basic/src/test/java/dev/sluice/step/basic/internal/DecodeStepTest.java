package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecodeStepTest {
  @ParameterizedTest
  @CsvSource({
    "UTF-8, Grüße aus Łódź und 東京 😀",
    "UTF-16, Grüße aus Łódź und 東京 😀",
    "x-UTF-16LE-BOM, 東京 und Grüße",
    "UTF-16LE, Grüße aus Łódź",
    "UTF-16BE, Grüße aus Łódź",
    "X-UTF-32BE-BOM, Grüße 😀",
    "windows-1252, Müller zahlt 5 € – don’t",
    "windows-1252, café",
    "windows-1250, Zażółć gęślą jaźń i śpiewaj głośno",
    "IBM850, Müller grüßt das Café",
    "x-MacRoman, Müller grüßt das Café",
    "windows-1251, Съешь же ещё этих мягких французских булок да выпей чаю",
    "KOI8-R, съешь же этих мягких французских булок да выпей чаю",
    "Shift_JIS, これは日本語の文章です。東京は今日も晴れています。",
    "GBK, 这是一个中文的句子，我们的数据都在这里，请大家看一看。",
    "EUC-KR, 이것은 한국어 문장입니다 오늘은 날씨가 좋습니다"
  })
  void findsTheEncoding(Charset saved, String line) {
    String text = (line + "\r\n").repeat(3);
    for (int chunk : new int[] {1, 7, 1000}) {
      assertThat(decode(text.getBytes(saved), chunk)).isEqualTo(text);
    }
  }

  @Property(seed = "5", tries = 200)
  void utf8PassesUnchangedWithoutItsMark(
      @ForAll @Chars({'a', '\n', 'é', '東'}) String text,
      @ForAll boolean marked,
      @ForAll @IntRange(min = 1, max = 20) int chunk) {
    assertThat(decode(((marked ? "\uFEFF" : "") + text).getBytes(UTF_8), chunk)).isEqualTo(text);
  }

  @Test
  void theFirstAccentMayComeLate() {
    String text = "plain text\n".repeat(100_000) + "Müller";
    assertThat(decode(text.getBytes(ISO_8859_1), 70_000)).isEqualTo(text);
  }

  @Test
  void aStrayByteAmongUtf8IsKept() {
    assertThat(decode("GrÃ¼n Ã© MÃ¶we\nMüller\n".getBytes(ISO_8859_1), 1000))
        .isEqualTo("Grün é Möwe\nMüller\n");
  }

  @Test
  void aStatedEncodingIsHeldTo() {
    assertThat(decode(new byte[] {(byte) 0xE8}, 1, "charset", "latin-2")).isEqualTo("č");
    assertThatThrownBy(() -> decode(new byte[] {'a', (byte) 0xE8, 'b'}, 1, "charset", "utf8"))
        .hasMessage("it is not UTF-8 at byte 2");
    assertThatThrownBy(() -> decode(new byte[0], 1, "charset", "klingon"))
        .hasMessageContaining("name an encoding");
  }

  @Test
  void whatIsNoTextIsNamed() {
    assertThatThrownBy(() -> decode("%PDF-1.7\n".getBytes(UTF_8), 1)).hasMessageContaining("a PDF");
    assertThatThrownBy(() -> decode(new byte[] {1, 2, 3, 0, 5}, 1))
        .hasMessageContaining("binary data");
  }

  private static String decode(byte[] bytes, int chunk, String... options) {
    var step = new DecodeStep();
    return new String(
        Streams.bytes(
            step.configure(Streams.options(step, options)).apply(Streams.of(bytes, chunk))),
        UTF_8);
  }
}
