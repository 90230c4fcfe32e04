package dev.sluice.kit;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.stream.CancelledException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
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
  void longQueueRunsInOrderOnTheThreadThatMadeRoom() {
    var slots = new Slots(() -> 1);
    var first = new CompletableFuture<Boolean>();
    var started = new ArrayList<Integer>();
    slots.run(() -> first);
    IntStream.range(0, 50_000).forEach(i -> slots.run(() -> completedFuture(started.add(i))));
    assertThat(started).isEmpty();

    first.complete(true);

    assertThat(started).isEqualTo(IntStream.range(0, 50_000).boxed().toList());
    assertThat(slots.run(() -> completedFuture("free again"))).isCompleted();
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
