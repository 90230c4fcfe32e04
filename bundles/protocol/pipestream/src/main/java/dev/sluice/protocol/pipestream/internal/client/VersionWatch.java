package dev.sluice.protocol.pipestream.internal.client;

import dev.sluice.kit.log.Warnings;
import dev.sluice.protocol.pipestream.internal.transfer.Job;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Warns when the workers of one job run different things under one step's name. */
final class VersionWatch {
  private static final Warnings MIXED = new Warnings(VersionWatch.class, "steps that differ");

  private record First(String version, String worker) {}

  private final Map<String, First> firsts = new ConcurrentHashMap<>();
  private final Set<String> told = ConcurrentHashMap.newKeySet();

  /** Takes what a worker has reported, in the form of {@link StepVersions}. */
  void heard(String worker, String versions) {
    for (String step : versions.split(" ", -1)) {
      String[] halves = step.split("=", 2);
      First first =
          halves.length < 2 || firsts.size() > Job.MAX_STEPS
              ? null
              : firsts.computeIfAbsent(halves[0], name -> new First(halves[1], worker));
      if (first != null
          && !first.version().equals(halves[1])
          && told.size() < 1000
          && told.add(step)) {
        MIXED.log(
            "step \"%s\" differs between workers, so the output mixes two versions: it is %s on %s, and %s on %s. Its command or a file that it names has changed"
                .formatted(halves[0], first.version(), first.worker(), halves[1], worker));
      }
    }
  }
}
