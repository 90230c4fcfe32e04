package dev.sluice.kit.log;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class WarningsTest {
  private final List<String> lines = new ArrayList<>();
  private final AtomicLong nanos = new AtomicLong();
  private final Warnings warnings = new Warnings(lines::add, "rows", nanos::get);

  private void warn(int times) {
    for (int i = 1; i <= times; i++) {
      warnings.log("row " + i);
    }
  }

  @Test
  void fiftyAreShownWithNoRemark() {
    warn(50);
    assertThat(lines).hasSize(50).endsWith("row 50");
  }

  @Test
  void moreAreLeftOutAndItSaysSoOnce() {
    warn(500);
    assertThat(lines)
        .hasSize(51)
        .endsWith("row 50", "more warnings about rows are not shown, for up to an hour");
  }

  @Test
  void anHourLaterTheyAreCountedAndShownAgain() {
    warn(60);
    lines.clear();
    nanos.addAndGet(Duration.ofHours(1).toNanos());
    warn(1);
    assertThat(lines).containsExactly("warnings about rows that were not shown: 10", "row 1");
  }
}
