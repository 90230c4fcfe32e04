package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.step.Join;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.From;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;

class RecordsTest {
  @Property(seed = "27", tries = 200)
  void recordsThatStartWithAPatternAreNeverCut(
      @ForAll @Size(min = 1, max = 20) List<@IntRange(max = 4) Integer> lengths,
      @ForAll @IntRange(min = 1, max = 4) int count,
      @ForAll @IntRange(min = 1, max = 40) int chunk,
      @ForAll boolean windows) {
    String end = windows ? "\r\n" : "\n";
    List<String> records =
        lengths.stream().map(lines -> ">gene" + end + ("AC>gene" + end).repeat(lines)).toList();
    String text = String.join("", records);
    assertThat(cut(new SplitRecordsStep(), text, chunk, "start", "^>gene$", "records", "" + count))
        .isEqualTo(grouped("", records, count));
    List<String> bySize =
        cut(new SplitRecordsStep(), text, chunk, "start", "^>", "size", "" + 10 * count);
    assertThat(String.join("", bySize)).isEqualTo(text);
    assertThat(bySize).allMatch(part -> part.startsWith(">"));
    assertThat(bySize.subList(0, bySize.size() - 1))
        .allMatch(part -> part.length() >= 10 * count - 1);
  }

  @Property(seed = "27", tries = 200)
  void partsEndWhereAScanFromTheStartFindsTheDelimiter(
      @ForAll @Chars({'a', 'b', 'c'}) @StringLength(min = 1, max = 60) String text,
      @ForAll @Chars({'a', 'b'}) @StringLength(min = 1, max = 4) String delimiter,
      @ForAll @IntRange(min = 1, max = 9) int chunk) {
    var records = new ArrayList<String>();
    for (int start = 0; start < text.length(); ) {
      int found = text.indexOf(delimiter, start);
      int end = found < 0 ? text.length() : found + delimiter.length();
      records.add(text.substring(start, end));
      start = end;
    }
    assertThat(cut(new SplitRecordsStep(), text, chunk, "delimiter", delimiter, "records", "1"))
        .isEqualTo(records);
  }

  @Example
  void zerosAndEmptyLinesOfAnySystemEndRecords() {
    assertThat(cut(new SplitRecordsStep(), "a\0b\0c\nd\0", 3, "delimiter", "NUL", "records", "2"))
        .containsExactly("a\0b\0", "c\nd\0");
    assertThat(
            cut(
                new SplitRecordsStep(),
                "a\r\nb\r\n\r\nc\r\n",
                3,
                "delimiter",
                "\\n\\n",
                "records",
                "1"))
        .containsExactly("a\r\nb\r\n\r\n", "c\r\n");
  }

  @Example
  void aRecordWithoutAnEndNamesTheLimit() {
    assertThatThrownBy(
            () ->
                cut(
                    new SplitRecordsStep(),
                    "x\n".repeat(500),
                    64,
                    "start",
                    "^>",
                    "size",
                    "10",
                    "max-record",
                    "100"))
        .hasMessageContaining("max-record=");
  }

  @Property(seed = "27", tries = 50)
  void theHeaderGoesOnEveryPartHoweverTheFileWasSaved(
      @ForAll("encodings") String encoding,
      @ForAll @IntRange(min = 1, max = 30) int chunk,
      @ForAll boolean counted) {
    String header = "##format=é\r\n#CHROM\r\n";
    List<String> rows = List.of("1\r\n", "#2\r\n", "3\r\n", "4\r\n", "5");
    String saved =
        new String(
            ("\uFEFF" + header + String.join("", rows)).getBytes(Charset.forName(encoding)),
            ISO_8859_1);
    assertThat(
            cut(new SplitLinesStep(), saved, chunk, "header", counted ? "2" : "^#", "lines", "2"))
        .isEqualTo(grouped(new String(header.getBytes(UTF_8), ISO_8859_1), rows, 2));
  }

  @Provide
  Arbitrary<String> encodings() {
    return Arbitraries.of("UTF-8", "UTF-16LE", "UTF-16BE");
  }

  @Property(seed = "27", tries = 200)
  void theElementsOfAnArrayBecomeLinesWithoutTheirWhiteSpace(
      @ForAll @Size(max = 9) List<@From("json") String> elements,
      @ForAll @IntRange(min = 1, max = 30) int chunk) {
    String array = ("~[~" + String.join("~,~", elements) + "~]~").replace("~", " \r\n\t");
    List<String> lines = elements.stream().map(element -> element.replace("~", "") + "\n").toList();
    assertThat(cut(new SplitJsonStep(), array, chunk, "records", "2"))
        .isEqualTo(lines.isEmpty() ? List.of("") : grouped("", lines, 2));
  }

  /** A tilde stands for white space. */
  @Provide
  Arbitrary<String> json() {
    return Arbitraries.recursive(
        () ->
            Arbitraries.of(
                "1.50e+3",
                "-0",
                "null",
                "\"a ], \\\" \\\\\"",
                "\"\"",
                "{~}",
                "[~]",
                "12345678901234567890123"),
        inner ->
            Arbitraries.oneOf(
                inner,
                inner.list().ofMaxSize(3).map(items -> "[~" + String.join("~,", items) + "]"),
                inner.map(value -> "{\"k}\"~:~" + value + ",\"l\":" + value + "~}")),
        3);
  }

  @Example
  void whatIsNoWholeArrayIsRefused() {
    for (String text :
        List.of(
            "",
            "{\"a\":1}",
            "[1 2]",
            "[1,]",
            "[{\"a\":1]",
            "[1][2]",
            "[\"a\nb\"]",
            "[{\"a\":",
            "[1,2")) {
      assertThatThrownBy(() -> cut(new SplitJsonStep(), text, 2), text)
          .hasMessageContaining("JSON array");
    }
  }

  @Example
  void joinLinesEndsEachResultThatHasBytesOnce() {
    Split split =
        new SplitBytesStep().configure(Streams.options(new SplitBytesStep(), "size", "2"));
    var step = new JoinLinesStep();
    Join join = step.configure(Streams.options(step));
    assertThat(
            Streams.text(join.join(Metadata.named("a"), split.split(Streams.of("abc\n\nde", 1)))))
        .isEqualTo("ab\nc\n\nd\ne\n");
    assertThat(Streams.text(join.join(Metadata.named("a"), split.split(Streams.of("", 1)))))
        .isEmpty();
  }

  @Property(seed = "27", tries = 40)
  void backslashesInCsvAreReadAsToldOrRefusedWhereTheyWouldCutARecord(
      @ForAll @IntRange(min = 1, max = 40) int chunk) {
    List<String> rows = Collections.nCopies(6, "1,\"a 5\\\" nail\nand, a hammer\",1\n");
    String text = "id,note,qty\n" + String.join("", rows);
    assertThat(cut(new SplitCsvStep(), text, chunk, "rows", "3", "escape", "backslash"))
        .isEqualTo(grouped("id,note,qty\n", rows, 3));
    assertThatThrownBy(() -> cut(new SplitCsvStep(), text, chunk, "rows", "3"))
        .hasMessageContaining("escape=backslash");
    for (String harmless : List.of("1,\"C:\\dir\\\",\"x\"\n", "1,\"a 5\\\" nail\",1\n")) {
      List<String> same = Collections.nCopies(4, harmless);
      assertThat(
              cut(new SplitCsvStep(), "id,note,qty\n" + String.join("", same), chunk, "rows", "1"))
          .isEqualTo(grouped("id,note,qty\n", same, 1));
    }
  }

  @Example
  void aCommentIsNeitherTheHeaderNorARecord() {
    String text = "# types i,s,i\nid,name,qty\n1,a,1\n# a \"quote,\"\n2,b,2\n3,c,3\n";
    assertThat(cut(new SplitCsvStep(), text, 5, "rows", "2", "comment", "#"))
        .containsExactly("id,name,qty\n1,a,1\n# a \"quote,\"\n2,b,2\n", "id,name,qty\n3,c,3\n");
    assertThatThrownBy(() -> cut(new SplitCsvStep(), text, 5, "rows", "2"))
        .hasMessageContaining("comment=#");
    assertThat(cut(new SplitCsvStep(), "# x,y\n1,2\n3,4\n", 5, "rows", "1"))
        .containsExactly("# x,y\n1,2\n", "# x,y\n3,4\n");
  }

  @Example
  void labelKnowsTheNameWithoutItsExtension() {
    var step = new LabelStep();
    Transform label = step.configure(Streams.options(step, "name", "{.}.txt {}"));
    Map.of("a.b/c.tar.gz", "a.b/c.tar", "a.b/.profile", "a.b/.profile", "{}$1.pdf", "{}$1")
        .forEach(
            (name, stem) ->
                assertThat(
                        label
                            .apply(ByteStreams.of(Metadata.named(name), new byte[0]))
                            .metadata()
                            .name())
                    .isEqualTo(stem + ".txt " + name));
  }

  /** The input has a length, as a file's does, and comes in chunks. */
  private static List<String> cut(Step step, String text, int chunk, String... options) {
    ByteStream input =
        Streams.of(text, chunk).relabel(Metadata.named("a").withLength(text.length()));
    var split = (Split) step.configure(Streams.options(step, options));
    return Streams.all(split.split(input)).stream()
        .map(part -> new String(part, ISO_8859_1))
        .toList();
  }

  private static List<String> grouped(String header, List<String> records, int count) {
    return IntStream.iterate(0, start -> start < records.size(), start -> start + count)
        .mapToObj(
            start ->
                header
                    + String.join(
                        "", records.subList(start, Math.min(records.size(), start + count))))
        .toList();
  }
}
