package dev.sluice.protocol.pipestream.internal.session.shared;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Remembers the last few thousand things that have finished, to judge frames that come late. */
public final class Recent<K, V> {
  private static final int CAPACITY = 4096;

  private final Map<K, V> entries = new LinkedHashMap<>();

  public void put(K key, V value) {
    entries.put(key, value);
    if (entries.size() > CAPACITY) {
      entries.remove(entries.keySet().iterator().next());
    }
  }

  public @Nullable V get(K key) {
    return entries.get(key);
  }

  public void remove(K key) {
    entries.remove(key);
  }
}
