package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.kit.Attribute;
import dev.sluice.step.basic.internal.Decoding;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest extends Documents {

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "windows-1252"})
  void plainTextInAnyEncodingBecomesUtf8(String encoding) {
    String text = "Le café de la gare est fermé à côté du marché.\n";
    byte[] saved = text.getBytes(Charset.forName(encoding));
    assertThat(text("text", saved)).isEqualTo(text);
    assertThat(text("split:passages", saved)).isEqualTo(text);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a.JSON | Besan\\u00e7on \\ud83d\\uDE00 | Besançon 😀",
        "a.json | \\\\u00e7 \\u0022 \\u2028 \\ud83d | \\\\u00e7 \\u0022 \\u2028 \\ud83d",
        "a.xml | <![CDATA[&#233;]]>Orl&#233;ans &#x141; | <![CDATA[&#233;]]>Orléans Ł",
        "a.xml | &#60; &amp; &#9999999; | &#60; &amp; &#9999999;",
        "a.txt | \\u00e7 &#233; | \\u00e7 &#233;"
      })
  void lettersThatJsonAndXmlGiveAsNumbersAreWrittenOutWhereverTheyLie(
      String name, String written, String meant) throws IOException {
    for (int before = 8160; before < 8200; before++) {
      String start = "x".repeat(before);
      assertThat(text("split:zip text", zip(name, start + written)))
          .isEqualTo(start + meant + "\n");
    }
  }

  @Test
  void xmlIsReadInTheEncodingThatItDeclares() {
    String xml = "<?xml version='1.0' encoding='ISO-8859-2'?>\n<a>Łódź</a>\n";
    assertThat(text("text", xml.getBytes(Charset.forName("ISO-8859-2")))).isEqualTo(xml);
    assertThat(text("text", xml.getBytes(Charset.forName("UTF-8")))).isEqualTo(xml);
  }

  @Test
  void joinedTextsNeverGlueTwoWords() throws IOException {
    assertThat(text("split:zip text join", zip("a", "one", "b", "", "c", "two\n", "d", "three")))
        .isEqualTo("one\ntwo\nthree\n");
  }

  @Test
  void whatHasNoPagesIsPassedOnWhole() throws IOException {
    assertThat(text("split:zip split:pages", zip("a.pdf", "no PDF", "b", "\0\1")))
        .isEqualTo("no PDF|\0\1");
    assertThat(described).map(Origin::document).containsExactly("a.pdf", "b");
    assertThat(described).map(Origin::place).containsOnly(new Origin.Place(0, 0));
  }

  @Test
  void textIsNamedForWhatItNowIs() throws IOException {
    text("split:zip text", zip("a.PDF", "", "b.docx", "", "c.html", "", "d.txt", "", "README", ""));
    assertThat(described)
        .map(Metadata::name)
        .containsExactly("a.txt", "b.txt", "c.txt", "d.txt", "README.txt");
  }

  static Stream<Arguments> others() {
    return Stream.of(
        Arguments.of("\211PNG\r\n\032\n\0\0\0\rIHDR", "a PNG image"),
        Arguments.of("\037\213\010\0\0\0\0\0", "gzip"),
        Arguments.of("{\\rtf1\\ansi words}", "an RTF document"),
        Arguments.of("\320\317\021\340\241\261\032\341", "an old office document"),
        Arguments.of("a" + "\0".repeat(256) + "ustar", "put split:tar before text"),
        Arguments.of("\177ELF\002\001", "a program"),
        Arguments.of("a\001b\002c\003d\004e\005", "binary data"),
        Arguments.of("<html>", "sluice-step-office is not installed"));
  }

  @ParameterizedTest
  @MethodSource("others")
  void anotherTypeFailsAndIsNamedWhateverTheFileIsCalled(String start, String named) {
    assertThatThrownBy(() -> text("split:zip text", zip("a.txt", start.getBytes(ISO_8859_1))))
        .hasMessageContaining(named);
  }

  @ParameterizedTest
  @CsvSource({
    "a.txt, '<!DOCTYPE html><p>a', HTML",
    "a, '<?xml version=\"1.0\"?> <!-- b --> <HTML lang=en>', HTML",
    "a, '<p>a', HTML",
    "a.htm, 'a <b>b</b>', HTML",
    "a.md, '<p align=center>', PLAIN",
    "a.html, 'a < b', PLAIN",
    "a, '<note>a</note>', PLAIN",
    "a, 'A PDF starts with %PDF-1.4 or so', PLAIN",
    "a, 'HTTP/1.1 200 OK %PDF-1.4 1 0 obj', PDF"
  })
  void contentDecidesTheType(String name, String start, DocumentType type) {
    assertThat(DocumentType.of(start, Metadata.named(name))).isEqualTo(type);
  }

  @Test
  void lineOfALiveStreamIsNotHeldBackAndCancellingReachesItsSource() {
    var step = new TextStep(spooler);
    step.decoder = new Decoding();
    var pipe = new StreamPipe(Metadata.named("live"), 99);
    ByteStream text =
        step.configure(Options.parse(List.of(), Map.of(), Path.of(""))).apply(pipe.stream());
    pipe.write(UTF_8.encode("one\n"));
    assertThat(Async.await(text.read(99))).contains(UTF_8.encode("one\n"));
    text.cancel(new IOException("enough"));
    assertThat(pipe.cancelled()).isDone();
  }

  @Test
  void notesThatStartWithATagStayWhole() throws IOException {
    String notes = "<html> is the root tag.\nUse <script> for code.\n";
    assertThat(text("split:zip text", zip("notes.txt", notes))).isEqualTo(notes);
  }

  @Test
  void markdownTakesItsTitleFromItsFirstHeading() throws IOException {
    text("split:zip text", zip("a.MD", "\uFEFF# Größe\r\nwords", "b.sh", "# a remark\n"));
    assertThat(described)
        .map(Attribute.TITLE::of)
        .containsExactly(Optional.of("Größe"), Optional.empty());
  }

  @Test
  void overlappingPassagesRepeatWholeWordsAndLoseNone() {
    var random = new Random(29);
    List<String> words = IntStream.range(0, 400).mapToObj(i -> "é" + i).toList();
    String all =
        words.stream()
            .map(word -> word + List.of(" ", " ", " ", ". ", "\n\n").get(random.nextInt(5)))
            .collect(Collectors.joining());
    int last = -1;
    for (byte[] passage : run("split:passages,size=60,overlap=30", "strict", all.getBytes(UTF_8))) {
      List<Integer> numbers =
          Stream.of(new String(passage, UTF_8).strip().split("[.\\s]+", 0))
              .map(words::indexOf)
              .toList();
      assertThat(passage.length).isLessThanOrEqualTo(60);
      assertThat(numbers).doesNotContain(-1).contains(Math.max(0, last));
      assertThat(numbers.get(numbers.size() - 1)).isGreaterThanOrEqualTo(last);
      last = numbers.get(numbers.size() - 1);
    }
    assertThat(last).isEqualTo(399);
  }
}
