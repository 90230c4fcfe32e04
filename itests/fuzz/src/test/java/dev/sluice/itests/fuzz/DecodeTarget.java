package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.step.basic.internal.Decoding;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;

/** Whatever {@code decode} lets through is UTF-8. */
final class DecodeTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    String text = "Grüße aus Köln\r\nund Zürich\n";
    return Stream.of("UTF-8", "UTF-16", "UTF-16LE", "UTF-32", "windows-1252")
        .map(name -> text.getBytes(Charset.forName(name)))
        .toList();
  }

  @Override
  public void parse(byte[] input) {
    Steps.read(new Decoding().decode(Steps.stream(input)))
        .ifPresent(text -> assertThat(new String(text, UTF_8).getBytes(UTF_8)).isEqualTo(text));
  }
}
