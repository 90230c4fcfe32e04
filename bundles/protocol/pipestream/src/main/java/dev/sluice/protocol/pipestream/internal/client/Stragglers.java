package dev.sluice.protocol.pipestream.internal.client;

import dev.sluice.api.stream.StreamException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds a worker that is far slower than the others, takes its parts away and rests it.
 *
 * <p>A part may also be slow by its own nature. So a worker is not blamed if it has finished a
 * later part in good time, a part moves only once, and the rest ends if the part is slow elsewhere
 * too. Times are those of {@link System#nanoTime}.
 */
final class Stragglers {
  private static final long LEAST_WAIT = Duration.ofMillis(200).toNanos();
  private static final int TIMES_THE_USUAL = 3;
  private static final int REST_PER_WAIT = 20;
  private static final int SAMPLES = 32;

  /** Why a part is taken from a worker. */
  static final class OvertakenException extends StreamException {
    OvertakenException() {
      super("another worker will be quicker");
    }
  }

  /** One part on its way through the workers. */
  static final class Run {
    private @Nullable Peer takenFrom;
    private long pardonAt;
    private long began;
    private boolean vouchedFor;
    private Runnable takeAway = () -> {};
  }

  private final Map<Peer, Set<Run>> running = new HashMap<>();
  private final Map<Peer, Long> finishedAt = new HashMap<>();
  private final Map<Peer, Long> restsUntil = new ConcurrentHashMap<>();
  private final Deque<Long> durations = new ArrayDeque<>();
  private long patience = Long.MAX_VALUE;

  boolean isResting(Peer peer, long now) {
    Long until = restsUntil.get(peer);
    return until != null && until - now > 0;
  }

  synchronized int partsOn(Predicate<Peer> which) {
    return running.entrySet().stream()
        .filter(on -> which.test(on.getKey()))
        .mapToInt(on -> on.getValue().size())
        .sum();
  }

  synchronized void begun(Run run, Peer peer, Runnable takeAway, long now) {
    run.began = now;
    run.vouchedFor = false;
    run.takeAway = takeAway;
    running.computeIfAbsent(peer, unused -> new LinkedHashSet<>()).add(run);
  }

  synchronized void ended(Run run, Peer peer, boolean succeeded, long now) {
    Set<Run> others = running.getOrDefault(peer, new HashSet<>());
    if (others.remove(run) && succeeded) {
      if (now - run.began <= patience) {
        others.stream()
            .takeWhile(earlier -> earlier.began - run.began <= 0)
            .forEach(earlier -> earlier.vouchedFor = true);
      }
      finishedAt.put(peer, now);
      durations.add(now - run.began);
      if (durations.size() > SAMPLES) {
        durations.remove();
      }
    }
    if (others.isEmpty()) {
      running.remove(peer);
    }
  }

  /** Takes the parts away from each straggler, and tells whether any part is left to watch. */
  boolean check(long now) {
    var moving = new ArrayList<Runnable>();
    boolean any;
    synchronized (this) {
      restsUntil.values().removeIf(until -> until - now <= 0);
      patience = timesTheUsual();
      running.forEach((peer, runs) -> judge(peer, runs, now, moving));
      any = !running.isEmpty();
      if (!any) {
        finishedAt.clear();
      }
    }
    moving.forEach(Runnable::run);
    return any;
  }

  private void judge(Peer peer, Set<Run> runs, long now, List<Runnable> moving) {
    for (Run run : runs) {
      long waited = now - run.began;
      if (run.takenFrom != null) {
        if (!run.takenFrom.equals(peer) && now - run.pardonAt > 0) {
          restsUntil.remove(run.takenFrom);
        }
      } else if (!run.vouchedFor && waited > patience && isOvertaken(peer, run, now)) {
        restsUntil.put(peer, now + REST_PER_WAIT * waited);
        for (Run each : runs.stream().filter(other -> other.takenFrom == null).toList()) {
          each.takenFrom = peer;
          each.pardonAt = now + 2 * waited;
          moving.add(each.takeAway);
        }
        return;
      }
    }
  }

  private boolean isOvertaken(Peer peer, Run run, long now) {
    return finishedAt.entrySet().stream()
        .anyMatch(
            other ->
                !other.getKey().equals(peer)
                    && other.getValue() - run.began > 0
                    && !isResting(other.getKey(), now));
  }

  private long timesTheUsual() {
    long[] sorted = durations.stream().mapToLong(nanos -> nanos).sorted().toArray();
    return sorted.length == 0
        ? Long.MAX_VALUE
        : Math.max(LEAST_WAIT, TIMES_THE_USUAL * sorted[sorted.length / 2]);
  }
}
