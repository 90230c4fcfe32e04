package dev.sluice.step.basic.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.kit.Signals;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One run of a command over one stream, with a thread for each of its three pipes. */
final class CommandRun {
  /** A child that the command left behind may hold stderr open. */
  private static final Duration STDERR_WAIT = Duration.ofSeconds(1);

  /**
   * The exit codes of SIGHUP, SIGINT and SIGTERM, and how long one takes to reach this process too.
   */
  private static final Set<Integer> SIGNALLED = Set.of(129, 130, 143);

  private static final Duration SIGNAL_WAIT = Duration.ofSeconds(1);

  private static final int SMALLEST_READ = 4096;

  private static final boolean WINDOWS = System.getProperty("os.name").startsWith("Windows");

  /**
   * Holds the shell back until its stdout is being read and {@link #feed} has sent an empty line.
   */
  private static final String GATE = "read -r _ || exit; ";

  /**
   * A shell command, and how to run it.
   *
   * @param ok the exit code that counts as success besides 0
   */
  record Command(String text, Path folder, int ok, Watchdog watchdog) {}

  private final Command command;
  private final ByteStream input;
  private final StreamPipe output;
  private final CompletableFuture<Throwable> aborted = new CompletableFuture<>();

  CommandRun(Command command, ByteStream input) {
    this.command = command;
    this.input = input;
    this.output =
        new StreamPipe(input.metadata().asLive().withContentType(null), ByteStream.CREDIT);
  }

  ByteStream start() {
    aborted.thenAccept(input::cancel);
    output.cancelled().thenAccept(aborted::complete);
    Async.blocking(this::run)
        .whenComplete(
            (code, failure) -> {
              if (failure == null) {
                output.complete();
              } else {
                output.fail(failure);
                aborted.complete(failure);
              }
            });
    return output.stream();
  }

  private int run() throws IOException, InterruptedException {
    Process process = launch();
    var errors = new ErrorOutput(label());
    CompletableFuture<Long> errorsRead =
        Async.blocking(() -> errors.readAll(process.getErrorStream()));
    CompletableFuture<Boolean> fed;
    // The JDK closes stdout when the shell ends, although a child may go on writing. It takes this
    // lock to do so.
    synchronized (process.getInputStream()) {
      fed = Async.blocking(() -> feed(process));
      drain(process);
    }
    int code = process.waitFor();
    boolean succeeded = code == 0 || code == command.ok();
    if (succeeded || aborted.isDone()) {
      Async.await(fed);
    }
    Async.await(
        errorsRead
            .exceptionally(closed -> 0L)
            .completeOnTimeout(0L, STDERR_WAIT.toMillis(), TimeUnit.MILLISECONDS));
    if (SIGNALLED.contains(code)) {
      // A lenient job must not commit without the parts that its own Ctrl-C has ended.
      Async.await(CompletableFuture.anyOf(aborted, Async.after(SIGNAL_WAIT)));
    }
    if (!succeeded) {
      String tail = errors.tail();
      String reason =
          "the command failed with exit code " + code + (tail.isEmpty() ? "" : ": " + tail);
      // Ctrl-C reaches the commands too, so what fails after it may be no fault of its stream. No
      // policy excuses a cancellation, and a source tries again after an outage.
      throw Signals.isStopping()
          ? new OutageException(
              reason + ", while Sluice was stopping", new CancelledException("interrupted"))
          : new StreamException(reason);
    }
    return code;
  }

  private Process launch() throws IOException {
    var builder =
        WINDOWS
            ? new ProcessBuilder("cmd.exe", "/c", command.text())
            : new ProcessBuilder("/bin/sh", "-c", GATE + command.text());
    Map<String, String> environment = builder.environment();
    environment.put("SLUICE_STREAM_NAME", input.metadata().name().replace('\0', '?'));
    environment.put("SLUICE_PART", Long.toString(Math.max(1, Origin.part(input.metadata()))));
    String run = command.watchdog().mark(environment);
    Process process;
    try {
      process = builder.directory(command.folder().toAbsolutePath().toFile()).start();
    } catch (IOException e) {
      // Only the shell is started here, so the machine lacks processes, memory or the folder.
      throw OutageException.at("cannot start a command", e);
    }
    aborted.thenRun(
        () -> {
          kill(process.toHandle());
          command.watchdog().end(run);
        });
    return process;
  }

  private String label() {
    long part = Origin.part(input.metadata());
    return "exec on " + input.metadata().name() + (part == 0 ? "" : ", part " + part);
  }

  /**
   * Reads stdout straight into the chunks that it hands on. Their blocks grow with the output. That
   * of a part is held back anyway, so it goes on in whole blocks.
   */
  private void drain(Process process) throws IOException {
    boolean inBlocks = Origin.part(input.metadata()) > 0;
    try (InputStream stdout = process.getInputStream()) {
      var block = new byte[2 * SMALLEST_READ];
      for (int used = 0; ; ) {
        int room = block.length - used;
        int count =
            inBlocks ? stdout.readNBytes(block, used, room) : stdout.read(block, used, room);
        if (count <= 0) {
          return;
        }
        Async.await(output.write(ByteBuffer.wrap(block, used, count)));
        used += count;
        if (block.length - used < SMALLEST_READ) {
          block = new byte[Math.min(2 * block.length, ByteStream.CREDIT)];
          used = 0;
        }
      }
    }
  }

  /** Reads the input to its outcome, even if the command wants no more. Tells if it took all. */
  private boolean feed(Process process) {
    try (OutputStream stdin = process.getOutputStream()) {
      if (!WINDOWS) {
        stdin.write('\n');
        stdin.flush();
      }
      for (Optional<ByteBuffer> next = read(); next.isPresent(); next = read()) {
        ByteBuffer chunk =
            next.get().hasArray() ? next.get() : ByteBuffer.wrap(ByteStreams.toArray(next.get()));
        stdin.write(chunk.array(), chunk.arrayOffset() + chunk.position(), chunk.remaining());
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
  private Optional<ByteBuffer> read() {
    try {
      return Async.await(input.read(ByteStream.CREDIT));
    } catch (RuntimeException e) {
      aborted.complete(e);
      throw e;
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
