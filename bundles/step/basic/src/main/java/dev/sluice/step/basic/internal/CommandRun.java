package dev.sluice.step.basic.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamPipe;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** One run of a command over one stream, with a thread for each of its three pipes. */
final class CommandRun {
  private static final int SMALLEST_READ = 4096;

  /**
   * Holds the shell back until its stdout is being read and {@link #feed} has sent an empty line.
   */
  private static final String GATE = "read -r _ || exit; ";

  private final String step;
  private final ShellProcess.Command command;
  private final int ok;
  private final Map<String, String> variables;
  private final ByteStream input;
  private final StreamPipe output;
  private final CompletableFuture<Throwable> aborted = new CompletableFuture<>();

  /** {@code ok} is the exit code that counts as success besides 0. */
  CommandRun(
      String step,
      ShellProcess.Command command,
      int ok,
      Map<String, String> variables,
      ByteStream input) {
    this.step = step;
    this.command = ShellProcess.WINDOWS ? command : command.as(GATE + command.text());
    this.ok = ok;
    this.variables = variables;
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
    Map<String, String> all = ShellProcess.variablesOf(input.metadata());
    all.putAll(variables);
    var shell = new ShellProcess(command, all, new ErrorOutput(label()));
    aborted.thenRun(shell::kill);
    Process process = shell.process;
    CompletableFuture<Boolean> fed;
    // The JDK closes stdout when the shell ends, although a child may go on writing. It takes this
    // lock to do so.
    synchronized (process.getInputStream()) {
      fed = Async.blocking(() -> feed(process));
      drain(process);
    }
    int code = process.waitFor();
    boolean succeeded = code == 0 || code == ok;
    if (succeeded || aborted.isDone()) {
      Async.await(fed);
    }
    shell.awaitAftermath(aborted);
    if (!succeeded) {
      throw shell.failure("failed with exit code " + code);
    }
    return code;
  }

  private String label() {
    long part = Origin.part(input.metadata());
    return step + " on " + input.metadata().name() + (part == 0 ? "" : ", part " + part);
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
      if (!ShellProcess.WINDOWS) {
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
}
