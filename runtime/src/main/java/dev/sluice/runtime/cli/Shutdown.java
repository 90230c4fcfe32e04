package dev.sluice.runtime.cli;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/**
 * Turns Ctrl-C and SIGTERM into an interrupt of the command's thread. The command then cleans up or
 * drains, and chooses the exit code.
 */
final class Shutdown {
  private static final Duration PATIENCE = Duration.ofSeconds(75);

  /** Outlasts the interrupt, which a library may swallow. */
  private static final CompletableFuture<Boolean> SIGNALLED = new CompletableFuture<>();

  private Shutdown() {}

  static void run(IntSupplier command) {
    Thread main = Thread.currentThread();
    var code = new CompletableFuture<Integer>();
    Runnable hook =
        () -> {
          main.interrupt();
          SIGNALLED.complete(true);
          Runtime.getRuntime()
              .halt(
                  code.completeOnTimeout(Exit.FAILED, PATIENCE.toSeconds(), TimeUnit.SECONDS)
                      .join());
        };
    var onSignal = new Thread(hook, "sluice-shutdown");
    Runtime.getRuntime().addShutdownHook(onSignal);
    try {
      code.complete(command.getAsInt());
    } catch (RuntimeException | Error e) {
      code.complete(Exit.report(e));
    }
    exit(code.join(), onSignal);
  }

  /**
   * Only a halt can choose the code after a signal. It skips the deletion of files that libraries
   * have unpacked, so any other end goes without it.
   */
  private static void exit(int code, Thread onSignal) {
    try {
      Runtime.getRuntime().removeShutdownHook(onSignal);
    } catch (IllegalStateException signalled) {
      // The hook is under way, and ends the process with this code.
    }
    System.exit(code);
  }

  /** Waits until the future completes or a signal arrives, and tells whether it was the signal. */
  static boolean interrupts(CompletableFuture<?> work) {
    try {
      return Async.await(
          work.handle((value, failure) -> false).applyToEither(SIGNALLED, first -> first));
    } catch (CancelledException signal) {
      return true;
    } finally {
      acknowledge();
    }
  }

  /** Clears the interrupt, so that cleaning up may wait. */
  static void acknowledge() {
    Thread.interrupted();
  }
}
