package dev.sluice.itests.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ConditionTimeoutException;
import org.jspecify.annotations.Nullable;

/** One command, whose output goes to files so that it never blocks. */
public final class Run {
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final Pattern ADDRESS = Pattern.compile("ready.*?(127\\.0\\.0\\.1:\\d+)");

  /** What a command has written to a file that its process may go on using. */
  private static final class Written {
    private final Path file;
    private final int from;
    private byte @Nullable [] whole;

    Written(Path file, boolean shared) {
      this.file = file;
      this.from = shared ? (int) file.toFile().length() : 0;
    }

    byte[] bytes() {
      if (whole != null) {
        return whole;
      }
      byte[] all = read(file);
      return from == 0 ? all : Arrays.copyOfRange(all, from, all.length);
    }
  }

  private final Written out;
  private final Written err;
  private final Process process;
  private final Supplier<OptionalInt> reported;

  /** A process of its own. */
  Run(ProcessBuilder builder, Path logs) throws IOException {
    out = new Written(Files.createTempFile(logs, "run", ".out"), false);
    err = new Written(Files.createTempFile(logs, "run", ".err"), false);
    process = builder.redirectOutput(out.file.toFile()).redirectError(err.file.toFile()).start();
    reported = OptionalInt::empty;
  }

  /** The next command of a process that goes on after it has reported the exit code. */
  Run(Process process, Path out, Path err, Supplier<OptionalInt> reported) {
    this.out = new Written(out, true);
    this.err = new Written(err, true);
    this.process = process;
    this.reported = reported;
  }

  public synchronized boolean hasEnded() {
    if (out.whole == null && reported.get().isPresent()) {
      out.whole = out.bytes();
      err.whole = err.bytes();
    }
    return out.whole != null || !process.isAlive();
  }

  boolean endsWithin(Duration patience) {
    try {
      polling(patience).until(this::hasEnded);
      return true;
    } catch (ConditionTimeoutException late) {
      return false;
    }
  }

  public Process process() {
    return process;
  }

  public OutputStream stdin() {
    return process.getOutputStream();
  }

  public synchronized byte[] stdout() {
    return out.bytes();
  }

  public String output() {
    return new String(stdout(), UTF_8);
  }

  /** Standard error so far. */
  public synchronized String messages() {
    return new String(err.bytes(), UTF_8);
  }

  /** The first address on the line that says {@code ready}. */
  public String address() {
    Matcher address = ADDRESS.matcher(messages());
    if (!address.find()) {
      throw new AssertionError("no address in: " + messages());
    }
    return address.group(1);
  }

  public Run awaitMessage(String text) {
    awaitThat(() -> messages().contains(text));
    return this;
  }

  /** Waits for a condition, and fails with the messages if the process ends or time runs out. */
  public void awaitThat(Callable<Boolean> condition) {
    awaitThat(PATIENCE, condition);
  }

  public void awaitThat(Duration patience, Callable<Boolean> condition) {
    try {
      polling(patience).failFast(() -> hasEnded() && !condition.call()).until(condition);
    } catch (RuntimeException e) {
      throw new AssertionError("waited in vain; the messages were: " + messages(), e);
    }
  }

  /** Closes standard input and waits for the end. */
  public Run finish() {
    try {
      stdin().close();
    } catch (IOException brokenPipe) {
      // The process has stopped reading, which its exit code will explain.
    }
    exitCode();
    return this;
  }

  /** Waits for the end. */
  public int exitCode() {
    awaitThat(this::hasEnded);
    return reported.get().orElseGet(process::exitValue);
  }

  /** Waits for the end, and fails with the messages unless the exit code is this one. */
  public Run expectExit(int code) {
    if (exitCode() != code) {
      throw new AssertionError("exit %d, not %d: %s".formatted(exitCode(), code, messages()));
    }
    return this;
  }

  /** Sends a signal such as {@code INT}, {@code TERM} or {@code STOP}. */
  public Run signal(String name) {
    try {
      new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start().onExit().join();
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** As {@code kill -9}, for the process and all that it started. */
  public void kill() {
    kill(process);
  }

  static void kill(Process process) {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly();
    descendants.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
  }

  private static ConditionFactory polling(Duration patience) {
    return await().atMost(patience).pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(20));
  }

  static byte[] read(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
