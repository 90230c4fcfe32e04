package dev.sluice.step.office.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.step.basic.internal.Decoding;
import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs in a heap of 256 MiB, where the limits are lowest. */
class HtmlReaderTest {
  private static String text(String html, Charset charset) {
    ByteStream page = ByteStreams.of(Metadata.named("a"), html.getBytes(charset));
    ByteStream text = new HtmlReader(new Decoding()).apply(page);
    return new String(Async.await(ByteStreams.readAll(text, 1 << 24)), UTF_8);
  }

  @Test
  void blocksAreLinesCellsAreTabbedAndCodeIsLeftOut() {
    String html =
        """
        <title>Title</title><style>p {}</style><script>hidden()</script><!-- remark -->
        <p>one  w<b>or</b>d&nbsp;&amp; de&shy;livery<br>next<ul><li>a<li>b</ul>
        <table><tr><td>c<td>d<tr><td>e</table><pre>f  g</pre>""";
    assertThat(text(html, UTF_8))
        .isEqualTo("Title\none word & delivery\nnext\na\nb\nc\td\ne\nf  g\n");
  }

  @ParameterizedTest
  @CsvSource({
    "iso-8859-2, ISO-8859-2, Łódź",
    "shift_jis, Shift_JIS, 東京",
    "iso-8859-1, windows-1252, 5 €",
    "iso-8859-1, UTF-8, café",
    "utf-16, UTF-16, café"
  })
  void declaredEncodingCountsUnlessTheBytesShowAnother(String declared, String real, String words) {
    assertThat(text("<meta charset=" + declared + "><p>" + words, Charset.forName(real)))
        .isEqualTo(words + "\n");
  }

  @Test
  void pageAtTheLimitIsReadAndOnePastItIsRefused() {
    assertThat(text("<p>a".repeat(400_000), UTF_8)).hasSize(800_000);
    assertThatThrownBy(() -> text("<p>a".repeat(400_001), UTF_8))
        .hasMessageContaining("400000 tags");
    assertThatThrownBy(() -> text("a".repeat(17 << 20), UTF_8)).hasMessageContaining("16 MiB");
  }

  @Test
  void emptyAndMergedCellsKeepTheOthersInTheirColumns() {
    String html =
        "<table><tr><td><td rowspan=2>a<td>b<br>c<tr><td>d<td>e<tr><td colspan=2>f<td>g</table>";
    assertThat(text(html, UTF_8)).isEqualTo("\ta\tb c\nd\t\te\nf\t\tg\n");
  }
}
