package dev.sluice.protocol.pipestream.internal.session.receive;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ReadinessQueueTest {

  @Property(seed = "6")
  void valuesLeaveWhenTheyReachZeroOldestFirst(@ForAll long seed) {
    var random = new Random(seed);
    var queue = new ReadinessQueue<Integer>();
    var nodes = new ArrayList<ReadinessQueue.Node<Integer>>();
    var keys = new TreeMap<Integer, Long>();
    for (int step = 0; step < 400; step++) {
      switch (nodes.isEmpty() ? 0 : random.nextInt(4)) {
        case 0 -> {
          keys.put(nodes.size(), Long.MAX_VALUE);
          nodes.add(queue.insert(nodes.size()));
        }
        case 1 -> {
          Integer ready =
              keys.keySet().stream().filter(value -> keys.get(value) == 0).findFirst().orElse(null);
          assertThat(queue.pollReady()).isEqualTo(ready);
          keys.keySet().removeIf(value -> value.equals(ready));
        }
        default -> {
          int value = random.nextInt(nodes.size());
          long key = random.nextInt(4);
          queue.decrease(nodes.get(value), key);
          keys.computeIfPresent(value, (unused, old) -> Math.min(old, key));
        }
      }
    }
  }
}
