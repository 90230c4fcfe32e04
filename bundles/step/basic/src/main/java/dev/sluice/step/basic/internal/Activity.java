package dev.sluice.step.basic.internal;

import java.io.FileInputStream;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** What a process and its descendants are doing, as far as Linux's {@code /proc} shows. */
enum Activity {
  /** They wait for input, and for nothing else. */
  IDLE,
  /** They may wait for input or for something else, as an event loop does. */
  UNCLEAR,
  /** One of them does not wait for input. */
  BUSY;

  private static final boolean IS_SHOWN = isShown();

  static Activity of(long pid) {
    if (!IS_SHOWN) {
      return UNCLEAR;
    }
    Activity all = IDLE;
    boolean anyReads = false;
    var pending = new ArrayDeque<>(List.of(Long.toString(pid)));
    try {
      while (!pending.isEmpty()) {
        List<String> waits = waitsOf(pending.remove(), pending);
        anyReads |= waits.stream().anyMatch(Activity::reads);
        Activity own = of(waits);
        all = own.compareTo(all) > 0 ? own : all;
      }
    } catch (IOException endedMeanwhile) {
      return BUSY;
    }
    return all == IDLE && !anyReads ? UNCLEAR : all;
  }

  /** How many bytes wait in the pipe that is a process's stdin, or 0 if that cannot be seen. */
  static int unread(long pid) {
    try (var pipe = new FileInputStream("/proc/" + pid + "/fd/0")) {
      return pipe.available();
    } catch (IOException hidden) {
      return 0;
    }
  }

  /** Threads that wait for a lock only wait for the others. */
  private static Activity of(List<String> waits) {
    List<String> own = waits.stream().filter(wait -> !wait.contains("futex")).toList();
    long passive = own.stream().filter(wait -> reads(wait) || wait.equals("do_wait")).count();
    if (passive == own.size()) {
      return passive > 0 ? IDLE : UNCLEAR;
    }
    return passive > 0 || own.stream().anyMatch(wait -> wait.matches(".*(ep_poll|epoll).*"))
        ? UNCLEAR
        : BUSY;
  }

  private static boolean reads(String wait) {
    return wait.endsWith("pipe_read");
  }

  /** The kernel's function in which each thread sleeps, or 0 for one that runs. */
  private static List<String> waitsOf(String pid, Collection<String> children) throws IOException {
    var waits = new ArrayList<String>();
    try (DirectoryStream<Path> threads = Files.newDirectoryStream(Path.of("/proc", pid, "task"))) {
      for (Path thread : threads) {
        waits.add(Files.readString(thread.resolve("wchan")));
        Stream.of(Files.readString(thread.resolve("children")).split(" ", -1))
            .filter(child -> !child.isBlank())
            .forEach(children::add);
      }
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    return waits;
  }

  private static boolean isShown() {
    for (int tries = 0; tries < 3; tries++) {
      try {
        return waitsOf("self", new ArrayList<>()).stream().anyMatch(wait -> wait.contains("futex"));
      } catch (IOException noProcOrAThreadEnded) {
        // The next try tells which.
      }
    }
    return false;
  }
}
