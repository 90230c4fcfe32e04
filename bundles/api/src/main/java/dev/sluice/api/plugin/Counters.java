package dev.sluice.api.plugin;

import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts each refusal and drop, by a dotted name such as {@code pipestream.refused}. Offered as a
 * service. Names come from code, never from a peer.
 */
public final class Counters {
  private final ConcurrentMap<String, LongAdder> counters = new ConcurrentHashMap<>();

  public void increment(String name) {
    add(name, 1);
  }

  public void add(String name, long amount) {
    counters.computeIfAbsent(name, unused -> new LongAdder()).add(amount);
  }

  public long get(String name) {
    LongAdder counter = counters.get(name);
    return counter == null ? 0 : counter.sum();
  }

  public SortedMap<String, Long> snapshot() {
    var values = new TreeMap<String, Long>();
    counters.forEach((name, counter) -> values.put(name, counter.sum()));
    return values;
  }
}
