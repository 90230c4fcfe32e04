package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.step.Transform;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GrepStepTest {
  private static final String TEXT = "\uFEFFÄpfel 1\r\na.c\n\nabc 1";

  @ParameterizedTest
  @ValueSource(ints = {1, 1000})
  void keepsMatchingLinesAsTheyAre(int chunk) {
    assertThat(filter(chunk, "pattern", "1$")).isEqualTo("\uFEFFÄpfel 1\r\nabc 1");
    assertThat(filter(chunk, "pattern", "^ä", "ignore-case", "true"))
        .isEqualTo("\uFEFFÄpfel 1\r\n");
    assertThat(filter(chunk, "pattern", "a.c", "fixed", "true")).isEqualTo("a.c\n");
    assertThat(filter(chunk, "pattern", ".", "invert", "true")).isEqualTo("\n");
    assertThat(filter(chunk, "pattern", "(\\d{1,3}\\.){3}\\d{1,3}")).isEmpty();
  }

  @Test
  void bytesThatAreNotUtf8PassThrough() {
    assertThat(Streams.text(grep("pattern", "a.b").apply(Streams.of("aÿb\nc\n", 2))))
        .isEqualTo("aÿb\n");
  }

  @Test
  void aPatternThatWouldBacktrackForEverFinishes() {
    assertThat(
            Streams.text(
                grep("pattern", "(a*)*(a|aa)+b").apply(Streams.of("a".repeat(50_000), 999))))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"'a(', not valid", "'((a{1000}){1000}){1000}', too large"})
  void badPatternsAreRefused(String pattern, String reason) {
    assertThatThrownBy(() -> grep("pattern", pattern))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void aLineIsBounded() {
    assertThatThrownBy(
            () ->
                Streams.bytes(
                    grep("pattern", "x")
                        .apply(Streams.of(new byte[LineFilter.MAX_LINE + 1], 1 << 20))))
        .hasMessageContaining("longer than 8MiB");
  }

  private static String filter(int chunk, String... options) {
    return new String(
        Streams.bytes(grep(options).apply(Streams.of(TEXT.getBytes(UTF_8), chunk))), UTF_8);
  }

  private static Transform grep(String... options) {
    var step = new GrepStep();
    return step.configure(Streams.options(step, options));
  }
}
