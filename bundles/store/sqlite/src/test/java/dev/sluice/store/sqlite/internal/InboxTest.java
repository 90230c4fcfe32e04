package dev.sluice.store.sqlite.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

class InboxTest {
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private final List<List<Integer>> groups = new ArrayList<>();
  private final Inbox<Integer> inbox = new Inbox<>(this::execute, this::serve);
  private boolean shutDown;

  @Test
  void theThreadHasOneTaskAndFinishesAllWhenItIsShutDown() {
    for (int i = 1; i <= 5; i++) {
      assertThat(inbox.offer(i)).isTrue();
    }
    assertThat(tasks).hasSize(1);
    tasks.remove().run();
    assertThat(groups).containsExactly(List.of(1, 2));
    assertThat(tasks).hasSize(1);

    shutDown = true;
    tasks.remove().run();
    assertThat(groups).containsExactly(List.of(1, 2), List.of(3, 4), List.of(5));
    assertThat(inbox.offer(6)).isFalse();
  }

  private void execute(Runnable task) {
    if (shutDown) {
      throw new RejectedExecutionException();
    }
    tasks.add(task);
  }

  private void serve() {
    groups.add(inbox.take(2));
  }
}
