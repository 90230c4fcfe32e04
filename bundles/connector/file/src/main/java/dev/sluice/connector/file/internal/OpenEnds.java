package dev.sluice.connector.file.internal;

import dev.sluice.api.stream.ByteStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The files that this process is about to read, and the places where it writes. They may overlap.
 */
final class OpenEnds {
  private final List<Path> outputs = new CopyOnWriteArrayList<>();
  private final Map<Path, Input> unread = new ConcurrentHashMap<>();

  /** A file that is opened when its turn comes, or before an output takes its place. */
  private static final class Input {
    private final Supplier<ByteStream> opener;
    private @Nullable ByteStream early;
    private boolean taken;

    Input(Supplier<ByteStream> opener) {
      this.opener = opener;
    }

    synchronized void rescue() {
      if (!taken && early == null) {
        early = opener.get();
      }
    }

    synchronized ByteStream take() {
      ByteStream stream = early == null ? opener.get() : early;
      taken = true;
      early = null;
      return stream;
    }
  }

  /** Notes where a sink writes, until the result is run. */
  Runnable announce(Path output) {
    outputs.add(output);
    return () -> outputs.remove(output);
  }

  boolean isOutput(Path path) {
    return outputs.contains(path);
  }

  /** Opens a file later, with the content that it has now although this process replaces it. */
  Supplier<ByteStream> later(Path file, String name) {
    if (outputs.stream().noneMatch(file::startsWith)) {
      return () -> FileStreams.open(file, name);
    }
    var input = new Input(() -> FileStreams.open(file, name));
    unread.put(file, input);
    return () -> {
      ByteStream stream = input.take();
      unread.remove(file, input);
      return stream;
    };
  }

  /** Blocks, and returns the file. */
  Path beforeReplacing(Path file) {
    Input input = unread.get(file);
    if (input != null) {
      input.rescue();
    }
    return file;
  }
}
