package dev.sluice.protocol.pipestream.internal.session.shared;

import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The ids of one scope that are in flight: a cursor, and the entities at and past it (9.1). */
public final class IdWindow<E> {
  private final long width;
  private final Map<Long, E> live = new HashMap<>();
  private final Set<Long> resolvedAhead = new HashSet<>();
  private long cursor;
  private long next;
  private long count;

  public IdWindow(long first, long width) {
    this.cursor = first;
    this.next = first;
    this.width = width;
  }

  /** The lowest id that is not resolved. */
  public long cursor() {
    return cursor;
  }

  /** The id after the highest so far. */
  public long next() {
    return next;
  }

  /** How many entities there have been. */
  public long count() {
    return count;
  }

  public boolean fits(long id) {
    return EntityIds.distance(cursor, id) < width;
  }

  /** Whether one slow entity holds the cursor so far back that new ones will soon have to wait. */
  public boolean isCrowded() {
    return resolvedAhead.size() > width / 2;
  }

  /** Whether nothing is live, and no id below the highest is still to come. */
  public boolean isSettled() {
    return cursor == next;
  }

  public boolean isResolved(long id) {
    return !fits(id) ? count > 0 && EntityIds.isBefore(id, cursor) : resolvedAhead.contains(id);
  }

  public @Nullable E get(long id) {
    return live.get(id);
  }

  /** A copy, in the order of the ids. */
  public List<E> live() {
    return live.entrySet().stream()
        .sorted(Comparator.comparingLong(entry -> EntityIds.distance(cursor, entry.getKey())))
        .map(Map.Entry::getValue)
        .toList();
  }

  public int liveCount() {
    return live.size();
  }

  public void add(long id, E entity) {
    live.put(id, entity);
    count++;
    if (!EntityIds.isBefore(id, next)) {
      next = EntityIds.next(id);
    }
  }

  /** Tells whether the cursor moved. */
  public boolean resolve(long id) {
    live.remove(id);
    if (id != cursor) {
      resolvedAhead.add(id);
      return false;
    }
    skipResolved(EntityIds.next(id));
    return true;
  }

  /**
   * Follows the cursor of the ids' owner (6.2.4): anywhere before the first entity, and afterwards
   * forward, up to the first entity that is live here.
   */
  public void follow(long announced) {
    if (count > 0 && !EntityIds.isBefore(cursor, announced)) {
      return;
    }
    long target = announced;
    for (long id : live.keySet()) {
      target = EntityIds.isBefore(id, target) ? id : target;
    }
    long reached = target;
    resolvedAhead.removeIf(id -> EntityIds.isBefore(id, reached));
    if (count == 0 || EntityIds.isBefore(next, reached)) {
      next = reached;
    }
    skipResolved(reached);
  }

  private void skipResolved(long from) {
    cursor = from;
    while (!resolvedAhead.isEmpty() && resolvedAhead.remove(cursor)) {
      cursor = EntityIds.next(cursor);
    }
  }
}
