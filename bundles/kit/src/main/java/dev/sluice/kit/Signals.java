package dev.sluice.kit;

/** Ctrl-C reaches Sluice and the processes around it at once, but the JVM takes a moment to act. */
public final class Signals {
  private Signals() {}

  /** Whether this process has been told to stop. */
  public static boolean isStopping() {
    try {
      Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
      return false;
    } catch (IllegalStateException shuttingDown) {
      return true;
    }
  }
}
