package dev.sluice.kit.file;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccessTest {
  @ParameterizedTest
  @CsvSource({
    "644 1, 755 2, 666 -1",
    "644 1, 400 1, 600 -1",
    "640 1, 644 2, 660 1",
    "640 1, 640 2, 600 1",
    "604 1, 644 1, 606 -1"
  })
  void whatIsMadeOfTwoFilesIsOpenOnlyToThoseWhoMayReadBoth(String one, String other, String both) {
    assertThat(Access.parse(one).orElseThrow().and(Access.parse(other).orElseThrow()))
        .hasToString(both);
  }
}
