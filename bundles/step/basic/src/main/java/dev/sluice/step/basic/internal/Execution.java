package dev.sluice.step.basic.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One run of a command over one stream, with a thread for each of its three pipes. */
final class Execution {
  private static final String NAME_VARIABLE = "SLUICE_STREAM_NAME";
  private static final int STDERR_TAIL = 1000;

  /** A child that the command left behind may hold stderr open. */
  private static final Duration STDERR_WAIT = Duration.ofSeconds(1);

  private final String command;
  private final Path folder;
  private final ByteStream input;
  private final CompletableFuture<Throwable> aborted = new CompletableFuture<>();
  private volatile byte[] stderr = new byte[0];

  Execution(String command, Path folder, ByteStream input) {
    this.command = command;
    this.folder = folder;
    this.input = input;
  }

  ByteStream start() {
    aborted.thenAccept(input::cancel);
    return ByteStreams.produce(
        input.metadata().withoutLength().withContentType(null), this::run, aborted::complete);
  }

  private void run(OutputStream out) throws IOException {
    Process process = launch();
    aborted.thenRun(() -> kill(process.toHandle()));
    CompletableFuture<Boolean> stderrRead =
        Async.blocking(() -> keepTail(process.getErrorStream()));
    CompletableFuture<Boolean> fed = Async.blocking(() -> feed(process));
    try (InputStream stdout = process.getInputStream()) {
      var buffer = new byte[Converter.PIECE];
      for (int count = stdout.read(buffer); count >= 0; count = stdout.read(buffer)) {
        out.write(buffer, 0, count);
        out.flush();
      }
    }
    int code = Async.await(process.onExit()).exitValue();
    if (code == 0 || aborted.isDone()) {
      Async.await(fed);
    }
    if (code != 0) {
      Async.await(
          stderrRead.completeOnTimeout(false, STDERR_WAIT.toMillis(), TimeUnit.MILLISECONDS));
      String tail =
          new String(stderr, Charset.defaultCharset()).strip().replaceAll("\\s*\\R\\s*", " | ");
      throw new StreamException(
          "the command failed with exit code " + code + (tail.isEmpty() ? "" : ": " + tail));
    }
  }

  private Process launch() throws IOException {
    var builder =
        System.getProperty("os.name").startsWith("Windows")
            ? new ProcessBuilder("cmd.exe", "/c", command)
            : new ProcessBuilder("/bin/sh", "-c", command);
    builder.environment().put(NAME_VARIABLE, input.metadata().name().replace('\0', '?'));
    return builder.directory(folder.toAbsolutePath().toFile()).start();
  }

  /** Reads the input to its outcome, even if the command wants no more. Tells if it took all. */
  private boolean feed(Process process) {
    OutputStream stdin = process.getOutputStream();
    InputStream in = ByteStreams.asInputStream(input);
    try (stdin) {
      var buffer = new byte[Converter.PIECE];
      for (int count = read(in, buffer); count >= 0; count = read(in, buffer)) {
        stdin.write(buffer, 0, count);
        stdin.flush();
      }
      return true;
    } catch (IOException stoppedReading) {
      Async.await(
          ByteStreams.forEach(input, chunk -> completedFuture(null))
              .whenComplete(
                  (unused, failure) -> {
                    if (failure != null) {
                      aborted.complete(failure);
                    }
                  }));
      return false;
    }
  }

  /** Kills the command before its stdin closes, lest it take a cut-off input for a whole one. */
  private int read(InputStream in, byte[] buffer) throws IOException {
    try {
      return in.read(buffer);
    } catch (RuntimeException e) {
      aborted.complete(e);
      throw e;
    }
  }

  private boolean keepTail(InputStream errors) throws IOException {
    try (errors) {
      var tail = new byte[2 * STDERR_TAIL];
      int length = 0;
      for (int count = 0; count >= 0; count = errors.read(tail, length, STDERR_TAIL)) {
        byte[] kept =
            Arrays.copyOfRange(tail, Math.max(0, length + count - STDERR_TAIL), length + count);
        System.arraycopy(kept, 0, tail, 0, kept.length);
        length = kept.length;
        stderr = kept;
      }
      return true;
    }
  }

  /** The parent first, so that it starts no more children. */
  private static void kill(ProcessHandle root) {
    if (root.isAlive()) {
      List<ProcessHandle> descendants = root.descendants().toList();
      root.destroyForcibly();
      descendants.forEach(ProcessHandle::destroyForcibly);
    }
  }
}
