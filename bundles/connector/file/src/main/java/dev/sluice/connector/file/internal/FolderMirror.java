package dev.sluice.connector.file.internal;

import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.file.SyncLog;
import dev.sluice.kit.log.Warnings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/** A folder that matches its sources. A hidden log in it says which file has given which. */
final class FolderMirror implements Mirror {
  private static final Warnings SHARED = new Warnings(FolderMirror.class, "shared names");

  private final Path folder;
  private final FolderSink sink;
  private final String source;
  private final SyncLog log;

  /** The keys of the names that files of any source have. */
  private final Set<String> taken = ConcurrentHashMap.newKeySet();

  /** Folders that may have become empty, the deepest first. */
  private final NavigableSet<Path> emptied = new TreeSet<>(Comparator.reverseOrder());

  FolderMirror(Path folder, FolderSink sink, String source) throws IOException {
    this.folder = folder;
    this.sink = sink;
    this.source = source;
    this.log = new SyncLog(folder, "");
    log.keys().forEach(key -> log.outputs(key).forEach(name -> taken.add(sink.key(name))));
  }

  /** A file is unfinished too if someone has deleted what it gave. */
  @Override
  public Map<String, String> files() {
    Map<String, String> states = log.states(source);
    states.replaceAll(
        (file, state) ->
            log.outputs(key(file)).stream().allMatch(name -> sink.find(name).isPresent())
                ? state
                : UNFINISHED);
    return states;
  }

  @Override
  public void clear(String file) {
    log.setState(key(file), UNFINISHED);
    for (String name : log.outputs(key(file))) {
      try {
        Optional<Path> output = sink.find(name);
        if (output.isPresent()) {
          Files.delete(output.get());
          noteEmptied(output.get());
        }
      } catch (IOException e) {
        throw FileErrors.writing(folder + File.separator + name, e);
      }
      log.drop(key(file), name);
      taken.remove(sink.key(name));
    }
  }

  @Override
  public void add(String file, ByteStream result) {
    String name = take(result.metadata().name(), Origin.path(result.metadata()));
    log.add(key(file), name);
    try {
      Async.await(sink.write(ByteStreams.restamp(result, given -> given.withName(name))));
    } catch (RuntimeException e) {
      log.drop(key(file), name);
      taken.remove(sink.key(name));
      throw e;
    }
  }

  @Override
  public void finish(String file, String state) {
    log.setState(key(file), state);
  }

  /** No write is under way, and a file may be about to take the name of a folder that goes. */
  @Override
  public void remove(String file) {
    clear(file);
    log.forget(key(file));
    prune();
  }

  @Override
  public void close() {
    try (log) {
      prune();
      sink.close();
    } catch (IOException e) {
      throw FileErrors.writing(folder.toString(), e);
    }
  }

  /** The file that has a name keeps it, so that a run touches only what has changed. */
  private String take(String wanted, String origin) {
    if (taken.add(sink.key(wanted))) {
      return wanted;
    }
    String qualified = Origin.qualified(wanted, origin);
    String name = qualified;
    for (int number = 2; !taken.add(sink.key(name)); number++) {
      name = qualified.replaceFirst("(?<=[^/])(\\.[^/]*)?$", "-" + number + "$1");
    }
    SHARED.log("another stream has the name " + wanted + ", so " + origin + " is kept as " + name);
    return name;
  }

  private synchronized void noteEmptied(Path output) {
    for (Path above = output.getParent();
        above != null && !above.equals(folder);
        above = above.getParent()) {
      emptied.add(above);
    }
  }

  private synchronized void prune() {
    for (Path each = emptied.pollFirst(); each != null; each = emptied.pollFirst()) {
      try {
        if (Files.isDirectory(each, LinkOption.NOFOLLOW_LINKS)) {
          Files.delete(each);
        }
      } catch (IOException stillInUse) {
        // It holds other files.
      }
    }
  }

  private SyncLog.Key key(String file) {
    return new SyncLog.Key(source, file);
  }
}
