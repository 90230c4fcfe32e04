package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTest {
  private static final List<String> HEADER = List.of("id", "note\non two lines", "amount");

  @Property(seed = "4180", tries = 150)
  void agreesWithCommonsCsvAtEveryPartSize(
      @ForAll("tables") List<List<String>> rows,
      @ForAll @IntRange(max = 26) int form,
      @ForAll @IntRange(min = 1, max = 40) int chunk)
      throws IOException {
    CSVFormat format =
        CSVFormat.RFC4180
            .builder()
            .setDelimiter(",;\t".charAt(form % 3))
            .setRecordSeparator(List.of("\n", "\r\n", "\r").get(form / 3 % 3))
            .get();
    var text = new StringBuilder();
    try (var printer = new CSVPrinter(text, format)) {
      printer.printRecord(HEADER);
      printer.printRecords(rows);
    }
    String marked = (form / 9 == 1 ? "\uFEFF" : "") + text;
    byte[] saved = marked.getBytes(form / 9 == 2 ? UTF_16 : UTF_8);

    for (int size = 1; size <= text.length(); size++) {
      var read = new ArrayList<List<String>>();
      for (byte[] part : Streams.all(split(saved, chunk, "size", "" + size))) {
        List<List<String>> records =
            format.parse(new StringReader(new String(part, UTF_8))).stream()
                .map(CSVRecord::toList)
                .toList();
        assertThat(records.get(0)).isEqualTo(HEADER);
        read.addAll(records.subList(1, records.size()));
      }
      assertThat(read).isEqualTo(rows);
      assertThat(join(split(saved, chunk, "size", "" + size))).isEqualTo(marked);
    }
  }

  @Provide
  Arbitrary<List<List<String>>> tables() {
    return Arbitraries.strings()
        .withChars("aé1 ,;\t\"\n\r")
        .ofMaxLength(5)
        .list()
        .ofSize(3)
        .list()
        .ofMaxSize(6);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sep=;\r\n",
        "Sales\r\n\r\n",
        "Sales;;\r\n;;\r\n",
        "\r\n\r\n",
        "Sales;;\r\n",
        "sep=;\r\nAccount;12\r\nYear;2026\r\n\r\n",
        "\"Sales, all\"\r\n"
      })
  void theHeaderIsFoundBelowTitles(String top) {
    Parts parts =
        split(top + "name;price;size\r\npipe 5\" wide;1,5;2\r\n\"a\nb\";2,5;3\r\n", "rows", "1");
    assertThat(texts(parts))
        .containsExactly(
            "name;price;size\r\npipe 5\" wide;1,5;2\r\n", "name;price;size\r\n\"a\nb\";2,5;3\r\n");
    assertThat(parts.omissions()).hasSize(top.contains("Sales") ? 1 : top.contains("Year") ? 2 : 0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name\nAnn\nDoe, Jo\nBo\n",
        "Betrag\n1,5\n2,5\n",
        "name\nDoe, Jo\nRoe, Al\n",
        ",value\n0,5\n1,6\n",
        "a,b\nrow,1,2\nrow,3,4\n",
        "a,b\n\n1,2\n",
        "a,b",
        "a,b\n1,2",
        "\n",
        ""
      })
  void anOddTableLosesNothing(String text) {
    assertThat(join(split(text, "rows", "1"))).isEqualTo(text);
  }

  @Test
  void strayZeroOrMarkDoesNotChangeHowASmallPartIsRead() {
    for (String text :
        List.of("a,b\n" + "1,2\n".repeat(50) + "3,\0\n", "\uFEFF\uFEFFa,b\n1,2\n\uFEFF3,4\n")) {
      assertThat(join(split(text, "rows", "1"))).isEqualTo(text);
    }
  }

  @Test
  void aRowThatCouldBeTitleOrHeaderNamesTheOption() {
    String text = "total,,\n1,2,3\n4,5,6\n";
    assertThatThrownBy(() -> join(split(text)))
        .hasMessageContainingAll("\"total\"", "skip=0", "skip=1");
    assertThat(join(split(text, "skip", "0"))).isEqualTo(text);
  }

  @Test
  void anUnclosedQuoteIsRefusedWithItsLine() {
    String text = "a,b\n1,2\n3,\"open\n" + "4,5\n".repeat(100);
    assertThatThrownBy(() -> join(split(text))).hasMessageContainingAll("line 3", "quotes=false");
    assertThatThrownBy(() -> join(split(text, "max-field", "50")))
        .hasMessageContainingAll("line 3", "within 50 bytes");
    assertThat(join(split(text, "quotes", "false", "rows", "7"))).isEqualTo(text);
  }

  @Test
  void withoutAHeaderNoRecordIsRepeatedOrDropped() {
    assertThat(texts(split("1,2\n1,2\n", "header", "false", "rows", "1")))
        .containsExactly("1,2\n", "1,2\n");
    assertThat(join(split("1,2\n1,2\n", "header", "false", "rows", "1"))).isEqualTo("1,2\n1,2\n");
  }

  @Test
  void theJoinDropsOnlyWhatIsTheHeader() {
    assertThat(join(parts("", "a,b\r\n1,2", "\"a\",\"b\"\n3,4\n", "a,b")))
        .isEqualTo("a,b\r\n1,2\r\n3,4\n");
    assertThatThrownBy(() -> join(parts("1,2\n", "3,4\n")))
        .hasMessageContainingAll("part 2", "header=false");
  }

  @Test
  void theJoinFindsTheHeaderOfEachFile() {
    assertThat(join(parts("sep=;\nid;n;x\n1;a;b\n", "Sales\n\nid;n;x\n2;c;d\n")))
        .isEqualTo("id;n;x\n1;a;b\n2;c;d\n");
    assertThatThrownBy(() -> join(parts("sep=;\nid;n\n1;a\n", "sep=;\nn;id\nb;2\n")))
        .hasMessageContaining("not with the header");
  }

  @Test
  void filesWithAndWithoutLineFeedsJoinUnderOneLineEnd() {
    assertThat(join(parts("id,n\n1,a\n", "id,n\r2,\"b\rb\"\r3,c\r", "id,n\n4,d\n")))
        .isEqualTo("id,n\n1,a\n2,\"b\rb\"\n3,c\n4,d\n");
    assertThat(join(parts("id,n\r1,a", "id,n\r\n2,\"b\r\nb\"\r\n3,c\r\n", "id,n\n4,d\n")))
        .isEqualTo("id,n\r1,a\r2,\"b\r\nb\"\r3,c\r4,d\r");
    assertThat(join(parts("id,n\r", "id,n\n1,a\n2,b\n"))).isEqualTo("id,n\r1,a\r2,b\r");
  }

  private static Parts split(String text, String... options) {
    return split(text.getBytes(UTF_8), 11, options);
  }

  private static Parts split(byte[] bytes, int chunk, String... options) {
    var step = new SplitCsvStep();
    return step.configure(Streams.options(step, options)).split(Streams.of(bytes, chunk));
  }

  private static String join(Parts parts) {
    var step = new JoinCsvStep();
    return new String(
        Streams.bytes(
            step.configure(Streams.options(step))
                .join(Metadata.named(parts instanceof LazyParts ? "a.txt" : "all"), parts)),
        UTF_8);
  }

  private static List<String> texts(Parts parts) {
    return Streams.all(parts).stream().map(part -> new String(part, UTF_8)).toList();
  }

  private static Parts parts(String... texts) {
    var rest = new ArrayDeque<>(List.of(texts));
    return new Parts() {
      @Override
      public CompletableFuture<Optional<ByteStream>> next() {
        return completedFuture(Optional.ofNullable(rest.poll()).map(text -> Streams.of(text, 3)));
      }

      @Override
      public void cancel(Throwable reason) {
        rest.clear();
      }
    };
  }
}
