package dev.sluice.step.basic.internal;

import dev.sluice.api.step.BrokenStepException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Signals;
import dev.sluice.kit.Verdict;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * One process that answers lines. It is fed all lines of a question ahead, and the answers count
 * only once it has given exactly as many and has nothing more to say. One thread at a time asks.
 */
final class Answerer {
  private static final Logger LOG = System.getLogger(Answerer.class.getName());

  /** Has C's stdio, Python and Perl write each line at once, as they do to a terminal. */
  private static final String UNBUFFERED =
      """
      export PYTHONUNBUFFERED=1 PERL5OPT="${PERL5OPT:+$PERL5OPT }-M5;\\$|=1"
      command -v stdbuf >/dev/null && set -- stdbuf -oL
      exec "$@" /bin/sh -c "$SLUICE_COMMAND"
      """;

  /** A process that has not begun to read may load a model, which is no line's time. */
  private static final long START_UP = Duration.ofMinutes(10).toNanos();

  private static final long KEEP_LOADING = Duration.ofMinutes(2).toNanos();
  private static final Duration FAREWELL = Duration.ofSeconds(5);
  private static final long SHORTEST_NAP = 100_000;
  private static final long LONGEST_NAP = 10_000_000;
  private static final long FLOWING_NAP = 1_000_000;
  private static final int PIECE = 16 * 1024;

  /** So many lines, whose answers go to a spool. */
  record Question(
      Payload lines,
      int count,
      Spool answers,
      Optional<Duration> timeout,
      CompletableFuture<Throwable> aborted) {}

  /**
   * How a process has ended before its answers.
   *
   * @param wasNew whether this was its first question
   */
  record Death(int answered, boolean wasNew, boolean isNoCommand, String reason) {}

  private final ShellProcess shell;
  private final Process process;
  private final Habits habits;
  private boolean isNew = true;
  private boolean alive = true;

  Answerer(ShellProcess.Command command, Habits habits) {
    this.habits = habits;
    this.shell =
        new ShellProcess(
            ShellProcess.WINDOWS ? command : command.as(UNBUFFERED),
            Map.of("SLUICE_COMMAND", command.text(), "PYTHONUNBUFFERED", "1"),
            new ErrorOutput("each", habits.messages::log));
    this.process = shell.process;
  }

  boolean isAlive() {
    return alive;
  }

  /** Blocks. Throws {@link BrokenStepException} if the lines and the answers differ in number. */
  Optional<Death> ask(Question question) {
    boolean fit = false;
    try {
      var exchange = new Exchange(question);
      Optional<Death> death = exchange.run();
      fit = death.isEmpty() && !exchange.pressed && process.isAlive();
      return death;
    } catch (IOException e) {
      throw OutageException.at("cannot read from a command", e);
    } finally {
      isNew = false;
      if (!fit) {
        end();
      }
    }
  }

  /** Ends its input, and gives it a moment to finish. Blocks. */
  void dismiss() {
    try {
      process.getOutputStream().close();
      process.waitFor(FAREWELL.toMillis(), TimeUnit.MILLISECONDS);
      if (!process.isAlive() && process.exitValue() != 0 && !Signals.isStopping()) {
        LOG.log(
            Level.WARNING,
            "each: the command answered every line, and then ended with exit code "
                + process.exitValue());
      }
      if (process.getInputStream().available() > 0) {
        LOG.log(
            Level.WARNING,
            "each: the command printed more after its last answer, which is left out; its own words belong on stderr");
      }
    } catch (IOException gone) {
      LOG.log(Level.DEBUG, "a command had ended already", gone);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      end();
    }
  }

  private void end() {
    alive = false;
    shell.kill();
    Async.run(process::destroyForcibly);
  }

  /** It polls, since a thread that waited on stdout would be woken for every line. */
  private final class Exchange {
    private final Question question;
    private final long timeout;
    private final AtomicLong fed = new AtomicLong();
    private final CompletableFuture<?> feeding;
    private final long began = System.nanoTime();
    private long heard = began;
    private long longestGap;
    private long idleSince = began;
    private long lookedAt = began;
    private boolean reading = !isNew;
    private int answered;
    private boolean midLine;
    private boolean pressed = habits.holdsBack();
    private long pressedAt;
    private long keptUntil;

    Exchange(Question question) throws IOException {
      this.question = question;
      this.timeout = question.timeout().map(Duration::toNanos).orElse(Long.MAX_VALUE / 2);
      if (!isNew && process.getInputStream().available() > 0) {
        throw new BrokenStepException(
            "the command printed a line that nobody had asked for, so earlier answers may stand beside the wrong lines; its own words belong on stderr");
      }
      boolean thenClose = pressed;
      this.feeding = Async.blocking(() -> feed(thenClose));
    }

    Optional<Death> run() throws IOException {
      while (true) {
        if (question.aborted().isDone() && !isWorthKeeping()) {
          throw new CancelledException("its answers are no longer wanted");
        }
        boolean exited = !process.isAlive();
        int got = read();
        long now = System.nanoTime();
        if (answered + (midLine ? 1 : 0) > question.count() && !exited) {
          return afterSurplus();
        } else if (exited && got == 0) {
          return afterExit();
        } else if (got == 0 && !pressed && answered == question.count()) {
          if (hasSettled(now)) {
            return Optional.empty();
          }
        } else if (got == 0 && isOverdue(now)) {
          return died("timed out after " + TimeUnit.NANOSECONDS.toMillis(timeout) / 1000.0 + " s");
        } else if (got == 0 && !pressed) {
          pressIfStalled(now);
        }
        if (got < 2 * PIECE) {
          nap(now);
        }
      }
    }

    /**
     * A worker that joins late has its first parts taken away for being slow. If that ended a
     * process which is still loading, the worker would never be of use.
     */
    private boolean isWorthKeeping() {
      long now = System.nanoTime();
      keptUntil = keptUntil != 0 ? keptUntil : now + (reading || answered > 0 ? 0 : KEEP_LOADING);
      return now - keptUntil < 0 && !habits.isOver();
    }

    /** Short, if the last answer is about to come. */
    private void nap(long now) {
      long perLine = (heard - began) / Math.max(1, answered);
      long rest = Math.min(FLOWING_NAP, perLine * (question.count() - answered) / 2);
      LockSupport.parkNanos(
          Math.max(SHORTEST_NAP, Math.min(LONGEST_NAP, Math.max(rest, (now - heard) / 16))));
    }

    private int read() throws IOException {
      InputStream stdout = process.getInputStream();
      int count = stdout.available();
      if (count > 0) {
        ByteBuffer chunk = ByteBuffer.wrap(stdout.readNBytes(count));
        int lines = Bytes.count(chunk, '\n', 0, chunk.limit());
        midLine = chunk.get(chunk.limit() - 1) != '\n';
        question.answers().append(chunk);
        if (lines > 0) {
          hear(lines);
        }
      }
      return count;
    }

    private void hear(int lines) {
      long now = System.nanoTime();
      if (pressedAt != 0) {
        habits.pressed(pressedAt - heard, now - pressedAt);
        pressedAt = 0;
      }
      longestGap = Math.max(longestGap, reading ? now - heard : 0);
      answered += lines;
      heard = now;
      idleSince = now;
    }

    /** Whether no further line is on its way. */
    private boolean hasSettled(long now) throws IOException {
      Activity activity = Activity.of(process.pid());
      boolean idle = activity == Activity.IDLE && feeding.isDone();
      if (!idle
          && (!feeding.isDone() || Activity.unread(process.pid()) > 0)
          && now - idleSince < START_UP) {
        // It has not read its last line yet.
        heard = now;
        return false;
      }
      boolean settled =
          (idle || now - heard > habits.grace(activity, longestGap))
              && process.getInputStream().available() == 0;
      if (settled) {
        habits.answered(idle);
      }
      return settled;
    }

    private boolean isOverdue(long now) {
      if (!reading) {
        long written = fed.get();
        reading = written > Activity.unread(process.pid()) || now - began > START_UP;
        heard = now;
        idleSince = now;
      }
      return now - heard > timeout;
    }

    /** Closes stdin once it seems that nothing else will bring the answers. */
    private void pressIfStalled(long now) {
      if (!reading || !feeding.isDone() || now - Math.max(heard, lookedAt) < 2 * LONGEST_NAP) {
        return;
      }
      lookedAt = now;
      Activity activity = Activity.of(process.pid());
      idleSince = activity == Activity.IDLE ? idleSince : now;
      long silence = now - (activity == Activity.IDLE ? idleSince : heard);
      if (silence > habits.patience(activity, longestGap, timeout)) {
        pressedAt = now;
        press();
      }
    }

    private void press() {
      pressed = true;
      feeding.whenComplete((unused, failure) -> closeStdin());
    }

    /**
     * A command that dies may print its last words to stdout, which is no reason to end the job.
     */
    private Optional<Death> afterSurplus() throws IOException {
      press();
      for (long since = System.nanoTime();
          process.isAlive() && System.nanoTime() - since < FAREWELL.toNanos(); ) {
        LockSupport.parkNanos(LONGEST_NAP);
        read();
      }
      if (process.isAlive() || process.exitValue() == 0) {
        read();
        throw miscount();
      }
      return afterExit();
    }

    private Optional<Death> afterExit() {
      shell.awaitAftermath(question.aborted());
      int code = process.exitValue();
      if (code != 0) {
        return died("failed with exit code " + code);
      }
      if (midLine) {
        question.answers().append(ByteBuffer.wrap(new byte[] {'\n'}));
        answered++;
        midLine = false;
      }
      if (answered == question.count()) {
        return Optional.empty();
      }
      if (pressed || answered > question.count()) {
        throw miscount();
      }
      return died("ended without an answer");
    }

    private Optional<Death> died(String how) {
      StreamException failure = shell.failure(how);
      if (Verdict.of(failure) != Verdict.FAULT) {
        throw failure;
      }
      boolean noCommand =
          !process.isAlive() && (process.exitValue() == 126 || process.exitValue() == 127);
      return Optional.of(new Death(answered, isNew, noCommand, StreamException.describe(failure)));
    }

    private BrokenStepException miscount() {
      int given = answered + (midLine ? 1 : 0);
      String advice =
          given < question.count()
              ? "it has skipped a line; each needs an answer to every line, to an empty one too, and exec takes a filter"
              : "it has printed a banner or a line too many; its own words belong on stderr";
      return new BrokenStepException(
          StreamException.describe(
              shell.failure(
                  "gave %d %s for %d, so %s"
                      .formatted(given, given == 1 ? "line" : "lines", question.count(), advice))));
    }

    private boolean feed(boolean thenClose) throws IOException {
      OutputStream stdin = process.getOutputStream();
      Payload lines = question.lines();
      while (fed.get() < lines.length()) {
        byte[] piece = ByteStreams.toArray(lines.read(fed.get(), PIECE));
        stdin.write(piece);
        stdin.flush();
        fed.addAndGet(piece.length);
      }
      if (thenClose) {
        closeStdin();
      }
      return true;
    }

    private void closeStdin() {
      try {
        process.getOutputStream().close();
      } catch (IOException gone) {
        LOG.log(Level.DEBUG, "a command had ended already", gone);
      }
    }
  }
}
