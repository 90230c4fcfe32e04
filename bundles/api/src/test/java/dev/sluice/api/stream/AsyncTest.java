package dev.sluice.api.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class AsyncTest {
  @Test
  void cancelledTimerIsNotKeptUntilItIsDue() {
    var timer = new WeakReference<>(cancelled(Async.after(Duration.ofDays(1))));
    for (int i = 0; i < 10 && !timer.refersTo(null); i++) {
      System.gc();
    }
    assertThat(timer.get()).isNull();
  }

  private static CompletableFuture<Void> cancelled(CompletableFuture<Void> timer) {
    timer.cancel(false);
    return timer;
  }
}
