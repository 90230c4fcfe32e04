package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.Signals;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A shell that runs a user's command, with all that it starts. */
final class ShellProcess {
  static final boolean WINDOWS = System.getProperty("os.name").startsWith("Windows");

  /** A child that the command left behind may hold stderr open. */
  private static final Duration STDERR_WAIT = Duration.ofSeconds(1);

  /**
   * The exit codes of SIGHUP, SIGINT and SIGTERM, and how long one takes to reach this process too.
   */
  private static final Set<Integer> SIGNALLED = Set.of(129, 130, 143);

  private static final Duration SIGNAL_WAIT = Duration.ofSeconds(1);

  /** What a Sluice that runs inside a command must not pass on as its own. */
  private static final List<String> OF_A_STREAM =
      List.of(
          "SLUICE_STREAM_NAME", "SLUICE_PART", "SLUICE_DOCUMENT", "SLUICE_ORIGIN", "SLUICE_PAGE");

  /** A command, and where it runs. */
  record Command(String text, Path folder, Watchdog watchdog) {
    /** Reads the argument of a step. */
    static Command of(String step, Option<String> argument, Options options, Watchdog watchdog) {
      if (options.get(argument).isBlank()) {
        throw new ConfigurationException(
            "the command is empty; write " + step + ":COMMAND", argument.key());
      }
      return new Command(options.get(argument), options.base(), watchdog);
    }

    Command as(String other) {
      return new Command(other, folder, watchdog);
    }
  }

  final Process process;
  private final Watchdog watchdog;
  private final String run;
  private final ErrorOutput errors;
  private final CompletableFuture<Void> errorsRead;

  ShellProcess(Command command, Map<String, String> variables, ErrorOutput errors) {
    var builder =
        WINDOWS
            ? new ProcessBuilder("cmd.exe", "/c", command.text())
            : new ProcessBuilder("/bin/sh", "-c", command.text());
    Map<String, String> environment = builder.environment();
    OF_A_STREAM.forEach(environment::remove);
    variables.forEach((name, value) -> environment.put(name, value.replace('\0', '?')));
    this.watchdog = command.watchdog();
    this.errors = errors;
    try {
      run = watchdog.mark(environment);
      process = builder.directory(command.folder().toAbsolutePath().toFile()).start();
    } catch (IOException e) {
      // Only the shell is started here, so the machine lacks processes, memory or the folder.
      throw OutageException.at("cannot start a command", e);
    }
    errorsRead =
        Async.blocking(() -> errors.readAll(process.getErrorStream()))
            .handle((lines, closed) -> null);
  }

  /** What a command is told of the one stream that it works on. */
  static Map<String, String> variablesOf(Metadata stream) {
    var variables = new HashMap<String, String>();
    variables.put("SLUICE_STREAM_NAME", stream.name());
    variables.put("SLUICE_PART", Long.toString(Math.max(1, Origin.part(stream))));
    variables.put("SLUICE_DOCUMENT", Origin.document(stream));
    variables.put("SLUICE_ORIGIN", Origin.path(stream));
    Attribute.PAGE.of(stream).ifPresent(page -> variables.put("SLUICE_PAGE", page.toString()));
    return variables;
  }

  /**
   * Waits for the last words of a process that has ended, and for the signal that may have ended
   * it.
   */
  void awaitAftermath(CompletableFuture<?> aborted) {
    Async.await(errorsRead.completeOnTimeout(null, STDERR_WAIT.toMillis(), TimeUnit.MILLISECONDS));
    if (SIGNALLED.contains(process.exitValue())) {
      // A lenient job must not commit without the parts that its own Ctrl-C has ended.
      Async.await(CompletableFuture.anyOf(aborted, Async.after(SIGNAL_WAIT)));
    }
  }

  /** The failure of a command that {@code did} something, with its last words. */
  StreamException failure(String did) {
    String tail = errors.tail();
    String reason = "the command " + did + (tail.isEmpty() ? "" : ": " + tail);
    // Ctrl-C reaches the commands too, so what fails after it may be no fault of its stream. No
    // policy excuses a cancellation, and a source tries again after an outage.
    return Signals.isStopping()
        ? new OutageException(
            reason + ", while Sluice was stopping", new CancelledException("interrupted"))
        : new StreamException(reason);
  }

  /** The parent first, so that it starts no more children. */
  void kill() {
    if (process.isAlive()) {
      List<ProcessHandle> descendants = process.descendants().toList();
      process.toHandle().destroyForcibly();
      descendants.forEach(ProcessHandle::destroyForcibly);
    }
    watchdog.end(run);
  }
}
