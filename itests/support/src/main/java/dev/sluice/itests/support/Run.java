package dev.sluice.itests.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One process, whose output goes to files so that it never blocks. */
public final class Run {
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final Pattern ADDRESS = Pattern.compile("ready.*?(127\\.0\\.0\\.1:\\d+)");

  private final Path out;
  private final Path err;
  private final Process process;

  Run(ProcessBuilder builder, Path logs) throws IOException {
    out = Files.createTempFile(logs, "run", ".out");
    err = Files.createTempFile(logs, "run", ".err");
    process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
  }

  public Process process() {
    return process;
  }

  public OutputStream stdin() {
    return process.getOutputStream();
  }

  public byte[] stdout() {
    return read(out);
  }

  public String output() {
    return new String(stdout(), UTF_8);
  }

  /** Standard error so far. */
  public String messages() {
    return new String(read(err), UTF_8);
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
      await()
          .atMost(patience)
          .pollInterval(Duration.ofMillis(20))
          .failFast(() -> !process.isAlive() && !condition.call())
          .until(condition);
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
    awaitThat(() -> !process.isAlive());
    return process.exitValue();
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
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly();
    descendants.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
  }

  private static byte[] read(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
