package dev.sluice.api.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextFilesTest {
  @ParameterizedTest
  @CsvSource({"UTF-8,true", "UTF-8,false", "UTF-16LE,true", "UTF-16LE,false", "UTF-16BE,true"})
  void everyUsualEncodingGivesTheSameText(String charset, boolean marked) throws IOException {
    byte[] saved = ((marked ? "\uFEFF" : "") + "a: ü\r\nb\r").getBytes(charset);
    assertThat(TextFiles.read(new ByteArrayInputStream(saved), "f")).isEqualTo("a: ü\nb\n");
  }

  @Test
  void codePageIsRefusedRatherThanGuessed() {
    var latin1 = new ByteArrayInputStream(new byte[] {'a', (byte) 0xFC, 'b'});
    assertThatThrownBy(() -> TextFiles.read(latin1, "f")).hasMessageContaining("save it as UTF-8");
  }
}
