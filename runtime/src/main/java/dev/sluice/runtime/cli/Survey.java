package dev.sluice.runtime.cli;

import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Compares a source with what a mirror has of it, and runs no step. */
final class Survey {
  /** What file managers leave in every folder, and so in a bare mount point too. */
  private static final Pattern LITTER =
      Pattern.compile("(?i)(^|/)(\\.[^/]*|thumbs\\.db|desktop\\.ini)$");

  private final Mirror mirror;
  private final Mounts mounts;
  private final String recipe;
  private final boolean failuresLast;
  private final Map<String, String> held;
  private final Set<String> seen = ConcurrentHashMap.newKeySet();
  private final Set<String> unreadable = ConcurrentHashMap.newKeySet();
  private final Map<String, Optional<String>> remains = new ConcurrentHashMap<>();
  private volatile boolean clash;

  /** The files that need no step, with what was said of their failures. */
  final Map<String, List<String>> unchanged = new ConcurrentHashMap<>();

  /** Where not {@code failuresLast}, a file that failed counts as changed. */
  Survey(Mirror mirror, String recipe, boolean failuresLast, Mounts mounts) {
    this.mounts = mounts;
    this.mirror = mirror;
    this.recipe = recipe;
    this.failuresLast = failuresLast;
    this.held = mirror.files();
  }

  /** Whether the mirror has anything to compare. */
  boolean isNeeded() {
    return !held.isEmpty();
  }

  /** Blocks until each stream has been looked at. Throws if the source or the mirror fails. */
  void take(Source source) {
    var failure = new CompletableFuture<Void>();
    Async.await(
        source.start(
            stream ->
                Async.run(() -> look(stream))
                    .whenComplete(
                        (unused, cause) -> {
                          stream.cancel(new CancelledException("it was only looked at"));
                          Optional.ofNullable(cause).ifPresent(failure::completeExceptionally);
                        })));
    failure.complete(null);
    Async.await(failure);
  }

  /** Whether the source looks like the mount point of its own disk, without that disk. */
  boolean foundNothing() {
    List<String> earlier = held.keySet().stream().filter(Survey::isEvidence).toList();
    if (earlier.isEmpty() || earlier.stream().anyMatch(seen::contains)) {
      return seen.isEmpty();
    }
    return seen.stream().noneMatch(Survey::isEvidence)
        || (!mounts.isOwnDisk()
            && earlier.stream().map(this::mountOf).anyMatch(Mounts.OWN::equals));
  }

  boolean foundChanges() {
    return clash || unchanged.size() < seen.size();
  }

  /** Says of each disk below the source that is not mounted now how many files are kept. */
  List<String> unmounted() {
    return unseen()
        .flatMap(name -> remainsOfDisk(name).stream())
        .collect(Collectors.groupingBy(mount -> mount, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .map(
            disk ->
                "the disk at %s is not mounted, so the results of %s stay; if it is gone for good, remove that folder"
                    .formatted(disk.getKey(), JobSummary.count(disk.getValue(), "file")))
        .toList();
  }

  /** What lay in a folder that cannot be read now, or on a disk that is away, has not vanished. */
  List<String> vanished() {
    return unseen()
        .filter(name -> remainsOfDisk(name).isEmpty())
        .filter(
            name ->
                IntStream.range(0, name.length())
                    .noneMatch(
                        i -> name.charAt(i) == '/' && unreadable.contains(name.substring(0, i))))
        .toList();
  }

  private Stream<String> unseen() {
    return held.keySet().stream().filter(name -> !seen.contains(name));
  }

  private Optional<String> remainsOfDisk(String file) {
    return remains.computeIfAbsent(
        mountOf(file), mount -> mounts.remainsOf(mount).filter(folder -> !wasCopied(mount)));
  }

  /** A disk has been given up too if most of its files lie in its mount point. */
  private boolean wasCopied(String mount) {
    return held.keySet().stream()
            .filter(
                file -> file.startsWith(mount) && isEvidence(file) && mountOf(file).equals(mount))
            .mapToInt(file -> seen.contains(file) ? 1 : -1)
            .sum()
        > 0;
  }

  private static boolean isEvidence(String file) {
    return !LITTER.matcher(file).find();
  }

  private String mountOf(String file) {
    return FileState.parse(held.get(file)).map(FileState::mount).orElse("");
  }

  private void look(ByteStream stream) {
    String name = stream.metadata().name();
    Optional<Stored> bytes = stream.stored();
    if (!seen.add(name)) {
      // Only the run itself tells of two files whose names read the same.
      clash = true;
    }
    Optional<FileState> earlier = FileState.parse(held.get(name));
    if (bytes.isEmpty()) {
      unreadable.add(name);
    }
    if (earlier.isPresent() && !earlier.get().recipe().equals(recipe)) {
      // Its results stay until they are replaced, but the mirror need no longer defend them.
      mirror.finish(name, Mirror.UNFINISHED);
    } else if (earlier.isPresent()
        && bytes.isPresent()
        && (failuresLast || earlier.get().failures().isEmpty())
        && isSame(earlier.get(), bytes.get(), stream.metadata())) {
      unchanged.put(name, earlier.get().failures());
    }
  }

  /** A file that was only touched, copied over itself or moved to another disk is the same. */
  private boolean isSame(FileState earlier, Stored bytes, Metadata file) {
    if (earlier.version().equals(bytes.version())
        && earlier.mount().equals(mounts.of(file.name()))) {
      return true;
    }
    FileState now;
    try {
      now = FileState.of(recipe, bytes, file, mounts);
    } catch (StreamException saidWhenItIsRun) {
      return false;
    }
    boolean same = !now.digest().isEmpty() && now.digest().equals(earlier.digest());
    if (same) {
      mirror.finish(file.name(), now.with(earlier.failures()).toString());
    }
    return same;
  }
}
