package dev.sluice.runtime.cli;

import dev.sluice.api.stream.Async;
import java.time.Duration;
import java.util.function.Supplier;

/** A line on the terminal that redraws itself, and makes way for messages. */
final class ProgressLine implements AutoCloseable {
  private static final Duration INTERVAL = Duration.ofMillis(250);
  private static final String ERASE = "\r\033[K";

  private final Supplier<String> text;
  private boolean open;
  private boolean drawn;

  ProgressLine(boolean shown, Supplier<String> text) {
    this.text = text;
    this.open = shown;
    if (shown) {
      Async.repeat(() -> Async.after(INTERVAL).thenCompose(unused -> Async.blocking(this::draw)));
    }
  }

  synchronized void say(String message) {
    erase();
    Logging.say(message);
  }

  @Override
  public synchronized void close() {
    open = false;
    erase();
  }

  private synchronized boolean draw() {
    if (open) {
      System.err.print(ERASE + text.get());
      drawn = true;
    }
    return open;
  }

  private void erase() {
    if (drawn) {
      System.err.print(ERASE);
      drawn = false;
    }
  }
}
