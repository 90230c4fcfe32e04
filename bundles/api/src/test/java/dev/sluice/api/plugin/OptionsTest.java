package dev.sluice.api.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {
  private static <T> T read(Option<T> option, Object written) {
    return Options.parse(List.of(option), Map.of("KEY", written), Path.of("base")).get(option);
  }

  @ParameterizedTest
  @CsvSource({"512, 512", "1MiB, 1048576", "1 mib, 1048576", "64k, 65536", "1.5MB, 1500000"})
  void sizesTakeUnitsInAnyCase(String written, long bytes) {
    assertThat(read(Option.size("key", ""), written)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "-1", "1,5M", "big", "999999999999TiB", ""})
  void otherSizesAreRefusedWithAdvice(String written) {
    assertThatThrownBy(() -> read(Option.size("key", ""), written))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining("such as 512");
  }

  @Test
  void timeNeedsItsUnit() {
    assertThat(read(Option.duration("key", ""), "1.5m")).isEqualTo(Duration.ofSeconds(90));
    assertThatThrownBy(() -> read(Option.duration("key", ""), "30")).hasMessageContaining("unit");
  }

  @Test
  void listsAndMapsTakeTheFormsOfFilesAndOfCommandLines() {
    assertThat(read(Option.list("key", "", text -> text), "a, b")).containsExactly("a", "b");
    assertThat(read(Option.map("key", ""), List.of("a=x=1,y"))).isEqualTo(Map.of("a", "x=1,y"));
    assertThat(read(Option.path("key", ""), "f")).isEqualTo(Path.of("base", "f"));
  }

  @Test
  void secretStaysOutOfMessages() {
    assertThatThrownBy(() -> read(Option.size("key", "").secret(), "hunter2"))
        .hasMessageNotContaining("hunter2");
  }
}
