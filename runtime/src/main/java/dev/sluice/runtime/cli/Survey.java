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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Compares a source with what a mirror has of it, and runs no step. */
final class Survey {
  private final Mirror mirror;
  private final String recipe;
  private final boolean failuresLast;
  private final Map<String, String> held;
  private final Set<String> seen = ConcurrentHashMap.newKeySet();
  private final Set<String> unreadable = ConcurrentHashMap.newKeySet();
  private volatile boolean clash;

  /** The files that need no step, with what was said of their failures. */
  final Map<String, List<String>> unchanged = new ConcurrentHashMap<>();

  /** Where not {@code failuresLast}, a file that failed counts as changed. */
  Survey(Mirror mirror, String recipe, boolean failuresLast) {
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

  boolean foundNothing() {
    return seen.isEmpty();
  }

  boolean foundChanges() {
    return clash || unchanged.size() < seen.size();
  }

  /** What lay in a folder that cannot be read now has not vanished. */
  List<String> vanished() {
    return held.keySet().stream()
        .filter(name -> !seen.contains(name))
        .filter(
            name ->
                IntStream.range(0, name.length())
                    .noneMatch(
                        i -> name.charAt(i) == '/' && unreadable.contains(name.substring(0, i))))
        .toList();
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

  /** A file that was only touched, or copied over itself, is the same. */
  private boolean isSame(FileState earlier, Stored bytes, Metadata file) {
    if (earlier.version().equals(bytes.version())) {
      return true;
    }
    FileState now;
    try {
      now = FileState.of(recipe, bytes, file);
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
