package dev.sluice.workers.launch.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Async;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a launch prints for people. The first lines are held back for a moment, since they may turn
 * out to be the reason why it has failed.
 */
final class Messages {
  private static final Logger LOG = System.getLogger(Messages.class.getName());
  private static final Duration HOLD = Duration.ofSeconds(3);
  private static final int MAX_HELD = 20;
  private static final int MAX_LINE = 2000;

  private final String name;
  private final Deque<String> held = new ArrayDeque<>();
  private boolean holding = true;
  private boolean quiet;
  private int early;
  private @Nullable String last;

  Messages(String name) {
    this.name = name;
  }

  /** Blocks until the end. */
  void readAll(InputStream errors) {
    try (var text = new BufferedReader(new InputStreamReader(errors, UTF_8))) {
      var line = new StringBuilder();
      for (int next = text.read(); next >= 0; next = text.read()) {
        if (next == '\n') {
          add(line.toString());
          line.setLength(0);
        } else if (line.length() < MAX_LINE) {
          line.append((char) next);
        }
      }
      add(line.toString());
    } catch (IOException closed) {
      LOG.log(Level.DEBUG, "no more from " + name, closed);
    }
  }

  synchronized void add(String text) {
    String line = text.replaceFirst("^sluice: ", "").replaceAll("\\p{Cc}", " ").strip();
    if (line.isEmpty()) {
      return;
    }
    last = line.contains("class file version") ? "its Java is too old; it needs 17 or later" : line;
    if (!holding) {
      LOG.log(quiet ? Level.DEBUG : Level.WARNING, name + ": " + line);
    } else if (early++ < MAX_HELD) {
      held.add(line);
      Async.after(HOLD).thenRun(this::show);
    }
  }

  /** From now on, each line is shown as it comes. */
  synchronized void release() {
    show();
    holding = false;
  }

  /** What it says as it is ended is no news. */
  synchronized void quieten() {
    quiet = true;
  }

  /** What has not been shown, or else the last line. */
  synchronized Optional<String> lastWords() {
    List<String> unshown = List.copyOf(held);
    held.clear();
    boolean plain = unshown.size() > 1 && unshown.get(unshown.size() - 1).equals(last);
    return plain
        ? Optional.of(
            String.join(" | ", unshown.subList(Math.max(0, unshown.size() - 3), unshown.size())))
        : Optional.ofNullable(last);
  }

  private synchronized void show() {
    while (!held.isEmpty()) {
      LOG.log(Level.WARNING, name + ": " + held.remove());
    }
  }
}
