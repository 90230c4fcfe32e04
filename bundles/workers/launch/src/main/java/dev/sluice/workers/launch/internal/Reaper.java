package dev.sluice.workers.launch.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Ends the launching commands if this process is killed. A worker that runs ends when its stdin
 * does, but one that waits in a queue or for a dead host would stay. It is a shell that waits on a
 * pipe from here.
 */
final class Reaper implements AutoCloseable {
  private static final Logger LOG = System.getLogger(Reaper.class.getName());

  /** Each line has the processes that are starting, a colon, and those that run. */
  private static final String SCRIPT =
      """
      trap '' HUP INT QUIT TERM
      starting= running=
      while IFS=: read -r first second; do starting=$first running=$second; done
      kill $starting
      for round in 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15; do
        left=
        for pid in $running; do kill -0 $pid && left="$left $pid"; done
        running=$left
        [ -n "$running" ] || exit
        sleep 1
      done
      kill $running
      """;

  private final Map<Long, Boolean> runs = new HashMap<>();
  private @Nullable Process shell;

  /** Follows a process until it ends. */
  synchronized void watch(Process launch, boolean isRunning) {
    if (runs.put(launch.pid(), isRunning) == null) {
      launch.onExit().thenRun(() -> forget(launch));
    }
    tell();
  }

  @Override
  public synchronized void close() {
    try {
      if (shell != null) {
        shell.getOutputStream().close();
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "the reaper has gone", e);
    }
  }

  private synchronized void forget(Process launch) {
    runs.remove(launch.pid());
    tell();
  }

  private void tell() {
    try {
      if (shell == null) {
        shell =
            new ProcessBuilder("/bin/sh", "-c", SCRIPT)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
      }
      shell.getOutputStream().write((pids(false) + ":" + pids(true) + "\n").getBytes(US_ASCII));
      shell.getOutputStream().flush();
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "the reaper has gone", e);
    }
  }

  private String pids(boolean running) {
    return runs.keySet().stream()
        .filter(pid -> Objects.equals(runs.get(pid), running))
        .map(String::valueOf)
        .collect(Collectors.joining(" "));
  }
}
