package dev.sluice.protocol.pimp.internal.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class AlarmTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Alarm alarm = new Alarm();

  @Test
  void shortWaitDoesNotWaitForTheTimerOfALongOne() {
    alarm.in(Duration.ofDays(1)).complete(null);
    assertThat(alarm.in(Duration.ofMillis(1))).succeedsWithin(PATIENCE);
  }

  @Test
  void longWaitOutlastsTheTimerOfAShortOne() {
    alarm.in(Duration.ofMillis(10)).complete(null);
    long start = System.nanoTime();
    CompletableFuture<Long> ended =
        alarm.in(Duration.ofMillis(60)).thenApply(unused -> System.nanoTime());
    assertThat(ended).succeedsWithin(PATIENCE);
    assertThat(Duration.ofNanos(ended.join() - start))
        .isGreaterThanOrEqualTo(Duration.ofMillis(60));
  }

  @Test
  void waitAfterOneThatRangGetsANewTimer() {
    assertThat(alarm.in(Duration.ZERO)).succeedsWithin(PATIENCE);
    assertThat(alarm.in(Duration.ofMillis(1))).succeedsWithin(PATIENCE);
  }
}
