package dev.sluice.ops.lcc.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import java.io.Console;
import java.util.Objects;
import java.util.Optional;

/** Asks before firmware is replaced. */
final class Consent {
  private Consent() {}

  /** From Java 22 on there may be a console without a terminal, which a new method reveals. */
  private static boolean hasTerminal() {
    return Optional.ofNullable(System.console()).filter(Consent::isTerminal).isPresent();
  }

  private static boolean isTerminal(Console console) {
    try {
      return (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }

  static void require(String question) {
    if (!hasTerminal()) {
      throw new ConfigurationException(
          "there is no terminal to ask; add --yes to replace this node's firmware");
    }
    Console console = Objects.requireNonNull(System.console());
    // On another thread, so that Ctrl-C ends the wait.
    String answer =
        Async.await(Async.blocking(() -> String.valueOf(console.readLine("%s", question))));
    if (!answer.strip().matches("(?i)y|yes")) {
      throw new CancelledException("the firmware was left as it is");
    }
  }
}
