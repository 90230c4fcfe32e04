package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.step.Transform;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.From;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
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

  @Property(seed = "16", tries = 1500)
  void theQuickTestsAgreeWithRe2j(
      @ForAll("patterns") String pattern,
      @ForAll @Chars({'a', 'b', 'K', 'k', ' ', '\n', '\r', 'é', '\u212a', '1'}) String text,
      @ForAll boolean ignoreCase,
      @ForAll boolean invert,
      @ForAll @IntRange(min = 1, max = 300) int chunk) {
    var oracle =
        com.google.re2j.Pattern.compile(
            pattern, ignoreCase ? com.google.re2j.Pattern.CASE_INSENSITIVE : 0);
    String input = "first\n" + text;
    String expected =
        Stream.of(input.split("(?<=\n)", -1))
            .filter(line -> oracle.matcher(line.replaceFirst("\r?\n?\\z", "")).find() != invert)
            .collect(Collectors.joining());
    Transform grep =
        grep("pattern", pattern, "ignore-case", "" + ignoreCase, "invert", "" + invert);
    assertThat(
            new String(Streams.bytes(grep.apply(Streams.of(input.getBytes(UTF_8), chunk))), UTF_8))
        .isEqualTo(expected);
  }

  @Property(seed = "17", tries = 1000)
  void theSieveLetsNoMatchThrough(
      @ForAll @Size(min = 2, max = 3) List<@From("words") String> words,
      @ForAll @Size(max = 30) List<@From("scraps") String> scraps,
      @ForAll boolean ignoreCase,
      @ForAll @IntRange(min = 1, max = 300) int chunk) {
    theQuickTestsAgreeWithRe2j(
        String.join("|", words), String.join("", scraps), ignoreCase, false, chunk);
  }

  @Provide
  Arbitrary<String> words() {
    return Arbitraries.of("ab", "ka", "K", "[ab]", "\\bab", "a?b", "1+", "\\[", "ab$")
        .list()
        .ofMinSize(2)
        .ofMaxSize(5)
        .map(atoms -> String.join("", atoms));
  }

  @Provide
  Arbitrary<String> scraps() {
    return Arbitraries.of("ab", "ab", "AB", "ka", "K", "\u212aa", "1", "[", "{", " ", "\n");
  }

  @Provide
  Arbitrary<String> patterns() {
    Arbitrary<String> atom =
        Arbitraries.of(
            "a", "b", "ab", "k", "Ka", "é", " ", ".", "\\w", "\\d", "\\S", "[^a]", "[a-k]", "\\b",
            "\\B", "^", "$", "\\r", "(?i:k)", "\\pL", "(?s:.)", "(?m:^)", "");
    return Arbitraries.recursive(
        () -> atom,
        inner ->
            Combinators.combine(
                    inner,
                    inner,
                    Arbitraries.of(
                        "%s%s",
                        "%s%s", "(%s|%s)", "(%s)*%s", "%s(?:%s)+", "(%s)?%s", "(%s){2,3}%s"))
                .as((one, other, form) -> form.formatted(one, other)),
        0,
        3);
  }

  @Test
  void aPatternOfTooManyStatesStillMatches() {
    assertThat(
            Streams.text(
                grep("pattern", "a[ab]{14}$")
                    .apply(Streams.of("b".repeat(20) + "\na" + "b".repeat(14), 9))))
        .isEqualTo("a" + "b".repeat(14));
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-16, UTF-8",
    "UTF-16LE, UTF-8",
    "X-UTF-32LE-BOM, UTF-8",
    "windows-1252, windows-1252",
    "IBM850, IBM850"
  })
  void findsAccentsInAnyEncoding(Charset saved, Charset given) {
    for (String end : List.of("\n", "\r\n", "\r")) {
      byte[] text = String.join(end, "Herr Möller", "Frau Müller", "Ende").getBytes(saved);
      assertThat(
              new String(
                  Streams.bytes(grep("pattern", "Müller$").apply(Streams.of(text, 1000))), given))
          .isEqualTo("Frau Müller" + end);
    }
  }

  @Test
  void whatItCannotReadIsNamed() {
    String packed = "\037\213\010error\n";
    assertThatThrownBy(() -> Streams.bytes(grep("pattern", "error").apply(Streams.of(packed, 1))))
        .hasMessage("it is gzip data, not text; put decompress first");
    assertThat(
            Streams.text(grep("pattern", "error", "as-text", "true").apply(Streams.of(packed, 1))))
        .isEqualTo(packed);
  }

  @ParameterizedTest
  @CsvSource({"a\\|b, 1", "\\<a\\>, 1", "a\\{2\\}, 1", "a\\\\|b, 0", "\\{a\\.\\}, 0"})
  void gnuSyntaxDrawsAWarning(String pattern, int warnings) {
    var step = new GrepStep();
    assertThat(step.warnings(Streams.options(step, "pattern", pattern))).hasSize(warnings);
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
