package dev.sluice.step.basic.internal;

import dev.sluice.api.step.BrokenStepException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.kit.Slots;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The processes of one {@code each} step: one for each lane, started when first needed. */
final class Answerers {
  /** So many lines may fail in a row before the command has answered any, and after it has. */
  private static final int FROM_THE_START = 16;

  private static final int LATER = 1000;

  private final ShellProcess.Command command;
  private final Habits habits = new Habits();
  private final Deque<Answerer> idle = new ArrayDeque<>();
  private final List<CompletableFuture<Void>> leaving = new ArrayList<>();
  private final Slots turns = new Slots(() -> this.lanes);
  private volatile int lanes = 1;
  private boolean hasAnswered;
  private int blamedInARow;

  Answerers(ShellProcess.Command command) {
    this.command = command;
  }

  /** The use of one process, and of those that take its place. */
  final class Turn implements AutoCloseable {
    private @Nullable Answerer current;

    /** Blocks until all lines are answered, or the process has died. */
    Optional<Answerer.Death> ask(Answerer.Question question) {
      Answerer asked = current != null ? current : take();
      current = null;
      Optional<Answerer.Death> death = asked.ask(question);
      current = asked.isAlive() ? asked : null;
      note(death);
      return death;
    }

    @Override
    public void close() {
      Optional.ofNullable(current).ifPresent(Answerers.this::keep);
      turns.release();
    }
  }

  /** Blocks until one of so many lanes is free. */
  Turn turn(int width, CompletableFuture<Throwable> aborted) {
    lanes = width;
    CompletableFuture<Void> slot = turns.take();
    if (!slot.isDone()) {
      Async.await(CompletableFuture.anyOf(slot, aborted));
      if (slot.cancel(false)) {
        throw new CancelledException("its turn never came");
      }
    }
    return new Turn();
  }

  /** Counts a line that has failed, and throws if the command seems to fail on everything. */
  synchronized void blamed(String reason) {
    if (++blamedInARow >= (hasAnswered ? LATER : FROM_THE_START)) {
      throw new BrokenStepException(
          "the command has failed on %d lines in a row%s; the last was %s"
              .formatted(blamedInARow, hasAnswered ? "" : " and answered none", reason));
    }
  }

  /** Completes once the idle processes have ended. */
  synchronized CompletableFuture<Void> close() {
    habits.end();
    while (!idle.isEmpty()) {
      leaving.add(Async.run(idle.pop()::dismiss));
    }
    return Async.all(leaving);
  }

  private Answerer take() {
    Answerer kept;
    synchronized (this) {
      kept = idle.poll();
    }
    return kept != null ? kept : new Answerer(command, habits);
  }

  private synchronized void keep(Answerer answerer) {
    idle.push(answerer);
    if (habits.isOver()) {
      close();
    }
  }

  private synchronized void note(Optional<Answerer.Death> death) {
    if (death.isEmpty()) {
      hasAnswered = true;
      blamedInARow = 0;
    } else if (!hasAnswered && death.get().isNoCommand()) {
      throw new BrokenStepException(death.get().reason());
    }
  }
}
