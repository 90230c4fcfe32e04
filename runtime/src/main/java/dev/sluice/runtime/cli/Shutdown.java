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

  private Shutdown() {}

  static void run(IntSupplier command) {
    Thread main = Thread.currentThread();
    var code = new CompletableFuture<Integer>();
    Runnable hook =
        () -> {
          main.interrupt();
          Runtime.getRuntime()
              .halt(
                  code.completeOnTimeout(Exit.FAILED, PATIENCE.toSeconds(), TimeUnit.SECONDS)
                      .join());
        };
    Runtime.getRuntime().addShutdownHook(new Thread(hook, "sluice-shutdown"));
    try {
      code.complete(command.getAsInt());
    } catch (RuntimeException | Error e) {
      code.complete(Exit.report(e));
    }
    System.exit(code.join());
  }

  /** Waits until the future completes or a signal arrives, and tells whether it was the signal. */
  static boolean interrupts(CompletableFuture<?> work) {
    try {
      Async.await(work.handle((value, failure) -> true));
      return false;
    } catch (CancelledException signal) {
      acknowledge();
      return true;
    }
  }

  /** Clears the interrupt, so that cleaning up may wait. */
  static void acknowledge() {
    Thread.interrupted();
  }
}
