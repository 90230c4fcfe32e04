package dev.sluice.itests.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The folders and the JVMs that outlast a test, and go when the last one has run. */
final class Scratch {
  private static final Path ALL = create();

  /**
   * A JVM cannot change its working folder, so the tests that share JVMs take turns in this one.
   */
  static final Path SHARED = newFolder();

  static final List<Loop> LOOPS = new CopyOnWriteArrayList<>();

  private Scratch() {}

  static Path newFolder() {
    try {
      return Files.createTempDirectory(ALL, "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Also of what a test has made unreadable. */
  static void empty(Path folder) {
    String script = "chmod -R u+rwX \"$0\"; find \"$0\" -mindepth 1 -delete";
    try {
      new ProcessBuilder("sh", "-c", script, folder.toString()).start().onExit().join();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Path create() {
    try {
      Path all = Files.createTempDirectory("sluice-test-").toRealPath();
      Runnable remove =
          () -> {
            LOOPS.forEach(Loop::kill);
            empty(all);
            all.toFile().delete();
          };
      Runtime.getRuntime().addShutdownHook(new Thread(remove));
      return all;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
