package dev.sluice.runtime.cli;

import java.util.logging.LogManager;

/** The JDK drops all log handlers as soon as a signal arrives. This keeps them for the drain. */
public final class LastingLog extends LogManager {
  @Override
  public void reset() {}
}
