package dev.sluice.connector.file.internal;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The latest files of a watched folder that failed, so that an operator can have one taken again.
 */
final class FailedFiles {
  private static final int KEPT = 10_000;

  private record Move(Path from, Path to) {}

  private final FinishedFiles finished;
  private final Map<String, Move> latest =
      Collections.synchronizedMap(
          new LinkedHashMap<>() {
            @Override
            protected boolean removeEldestEntry(Map.Entry<String, Move> eldest) {
              return size() > KEPT;
            }
          });

  FailedFiles(FinishedFiles finished) {
    this.finished = finished;
  }

  /** Finds those that earlier runs have shelved from a folder. Blocks. */
  void recall(Path folder) {
    for (Path shelved : finished.listFailed(KEPT)) {
      String name = finished.nameOfFailed(shelved);
      latest.put(name, new Move(FileNames.resolve(folder, name), shelved));
    }
  }

  void put(Path file, String name, String reason) throws IOException {
    latest.put(name, new Move(file, finished.putFailed(file, name, reason)));
  }

  /** A newer file of this name has got through, and must not be replaced by the older. */
  void forget(String name) {
    latest.remove(name);
  }

  boolean has(String name) {
    return latest.containsKey(name);
  }

  /** Moves a file back to where it came from, and tells whether it was still there. */
  boolean takeBack(String name) throws IOException {
    Move move = latest.remove(name);
    if (move == null) {
      return false;
    }
    try {
      finished.takeBack(move.to(), move.from());
      return true;
    } catch (NoSuchFileException movedByHand) {
      return false;
    } catch (FileAlreadyExistsException e) {
      latest.putIfAbsent(name, move);
      throw new IOException("a newer " + name + " is waiting in the folder", e);
    }
  }
}
