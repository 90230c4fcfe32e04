package dev.sluice.kit;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.stream.CancelledException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SlotsTest {
  @Test
  void slotPassesOverThoseThatGaveUp() {
    var slots = new Slots(() -> 1);
    assertThat(slots.take()).isDone();
    slots.take().completeExceptionally(new CancelledException("no longer wanted"));
    CompletableFuture<Void> third = slots.take();
    CompletableFuture<Void> fourth = slots.take();

    slots.release();

    assertThat(third).isCompleted();
    assertThat(fourth).isNotDone();
  }

  @Test
  void longQueueOfQuickTasksDoesNotNest() {
    var slots = new Slots(() -> 1);
    slots.take();
    List<CompletableFuture<Integer>> tasks =
        Stream.generate(() -> slots.run(() -> completedFuture(1))).limit(100_000).toList();

    slots.release();

    assertThat(tasks.stream().mapToInt(CompletableFuture::join).sum()).isEqualTo(100_000);
  }

  @Test
  void growingWidthLetsThoseThatWaitIn() {
    var width = new AtomicInteger(1);
    var slots = new Slots(width::get);
    slots.take();
    CompletableFuture<Void> second = slots.take();

    width.set(2);

    assertThat(second).succeedsWithin(Duration.ofMinutes(1));
  }
}
