package dev.sluice.runtime.cli;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.StreamException;
import java.lang.System.Logger.Level;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The exit codes, and how failures become one of them and one line on standard error. */
final class Exit {
  static final int DONE = 0;
  static final int FAILED = 1;
  static final int USAGE = 2;
  static final int PARTS_MISSING = 3;

  /** What a shell reports for any tool that SIGPIPE has ended. */
  static final int READER_GONE = 141;

  private Exit() {}

  static CommandLine handling(CommandLine line) {
    return line.setExpandAtFiles(false)
        .setParameterExceptionHandler((failure, args) -> misused(failure))
        .setExecutionExceptionHandler((failure, failed, parsed) -> report(failure));
  }

  static int report(Throwable failure) {
    System.getLogger(Exit.class.getName()).log(Level.DEBUG, "the command failed", failure);
    if (Thread.currentThread().isInterrupted()
        || StreamException.find(failure, InterruptedException.class).isPresent()) {
      // Whatever a signal has broken off is not the user's mistake.
      Logging.say("interrupted");
      return FAILED;
    }
    Logging.say(StreamException.describe(failure));
    return codeOf(failure);
  }

  static int codeOf(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
            .anyMatch(ConfigurationException.class::isInstance)
        ? USAGE
        : FAILED;
  }

  private static int misused(ParameterException failure) {
    CommandLine line = failure.getCommandLine();
    if (line.getParseResult().originalArgs().isEmpty()) {
      line.usage(System.err);
      return USAGE;
    }
    Logging.say(String.valueOf(failure.getMessage()));
    UnmatchedArgumentException.printSuggestions(failure, System.err);
    System.err.println("See \"" + line.getCommandSpec().qualifiedName() + " --help\".");
    return USAGE;
  }
}
