package dev.sluice.protocol.openlcb.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTextTest {
  private static final String BACKUP =
      "User Identification.Node Name=Südhof\r\nPorts.Line(0).Delay=4\r\n";

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "x-UTF-16LE-BOM", "windows-1252"})
  void backupIsKnownHoweverItWasSaved(String charset) {
    assertThatThrownBy(() -> SettingsText.refuse(BACKUP.getBytes(Charset.forName(charset))))
        .hasMessageContaining("lcc restore");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"turnout 7 = thrown", "St. Louis=1\0\0\0\1", "\0\0\0\0", ":00000001FF\n", "\n"})
  void memoryThatHoldsTextPasses(String content) {
    assertThatCode(() -> SettingsText.refuse(content.getBytes(UTF_8))).doesNotThrowAnyException();
  }
}
