package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Ends the processes that commands have started, even those that left their parent, and even if
 * this process is killed. It is a shell that waits on a pipe from here, and knows them by a
 * variable in their environment. That takes Linux's {@code /proc}; elsewhere it does nothing.
 */
final class Watchdog implements AutoCloseable {
  private static final Logger LOG = System.getLogger(Watchdog.class.getName());
  private static final Duration LAST_ROUND = Duration.ofSeconds(2);

  private static final String SCRIPT =
      """
      trap '' HUP INT QUIT TERM
      end() {
        for round in 1 2 3; do
          found=$(grep -lF "$1" /proc/[0-9]*/environ | cut -d/ -f3)
          [ -n "$found" ] || break
          kill -KILL $found
        done
      }
      while read -r run; do end "$0=$run"; done
      end "$0="
      [ -z "$1" ] || rm -rf "$1"
      """;

  private final String variable =
      "SLUICE_RUN_%016X"
          .formatted(ThreadLocalRandom.current().nextLong() ^ ProcessHandle.current().pid());
  private final String folder;
  private long runs;
  private @Nullable Process shell;

  /** In the end it also removes a folder, unless that is named by no text. */
  Watchdog(String folder) {
    this.folder = folder;
  }

  /** Marks the environment of a command that is about to start, and returns the name of its run. */
  synchronized String mark(Map<String, String> environment) throws IOException {
    if ((shell == null || !shell.isAlive()) && Files.exists(Path.of("/proc/self/environ"))) {
      shell =
          new ProcessBuilder("/bin/sh", "-c", SCRIPT, variable, folder)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
    }
    String run = ++runs + ".";
    environment.put(variable, run);
    return run;
  }

  /** Ends all that one run has started. */
  synchronized void end(String run) {
    try {
      if (shell != null) {
        shell.getOutputStream().write((run + "\n").getBytes(US_ASCII));
        shell.getOutputStream().flush();
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "the watchdog has gone", e);
    }
  }

  /** Ends what is left of all runs. */
  @Override
  public synchronized void close() {
    try {
      if (shell != null) {
        shell.getOutputStream().close();
        shell.waitFor(LAST_ROUND.toMillis(), TimeUnit.MILLISECONDS);
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "the watchdog has gone", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
