package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.step.Attempt;
import dev.sluice.api.step.BadInputException;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import dev.sluice.kit.Attribute;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * Gets the answers to one batch of lines, and finds the lines that a command dies of.
 *
 * <p>Only a count that has come out even shows that answers stand beside their lines. So those of a
 * process that has died only point to a suspect, and are asked for again. A line is blamed once it
 * has ended a new process all by itself.
 */
final class Inquiry {
  private static final int EXCERPT = 60;

  /** What holds for all batches of one stream. */
  static final class Terms {
    private final Answerers answerers;
    private final Metadata input;
    private final Optional<Attempt> attempt;
    private final Spooler spooler;
    private final CompletableFuture<Throwable> aborted;
    private byte[] header = new byte[0];

    Terms(
        Answerers answerers,
        Metadata input,
        Optional<Attempt> attempt,
        Spooler spooler,
        CompletableFuture<Throwable> aborted) {
      this.answerers = answerers;
      this.input = input;
      this.attempt = attempt;
      this.spooler = spooler;
      this.aborted = aborted;
    }
  }

  /**
   * Lines that are yet to be asked.
   *
   * @param blind whether the count of answers has misled, as it does when they die in a buffer
   */
  private record Stretch(int from, int to, boolean blind) {}

  private final Terms terms;
  private final LineBatches.Batch batch;
  private final Deque<Stretch> open = new ArrayDeque<>();
  private final Map<Integer, Spool> answers = new TreeMap<>();
  private final Map<Integer, String> blamed = new TreeMap<>();
  private int blamedInARow;

  Inquiry(Terms terms, LineBatches.Batch batch) {
    this.terms = terms;
    this.batch = batch;
  }

  /** Blocks. */
  void answer(OutputStream out) throws IOException {
    long header = batch.before > 0 ? 0 : Attribute.HEADER.of(terms.input).orElse(0L);
    if (header > 0 && header <= Math.min(CsvLayout.MAX_TOP, batch.bytes.length())) {
      terms.header = read(batch.bytes.slice(0, header)).readAllBytes();
    }
    try {
      terms.attempt.ifPresentOrElse(attempt -> attempt.offTheClock(this::search), this::search);
      for (Spool stretch : answers.values()) {
        read(stretch).transferTo(out);
      }
      out.flush();
      if (!blamed.isEmpty()) {
        reject(terms.attempt.orElseThrow());
      }
    } finally {
      answers.values().forEach(Spool::close);
    }
  }

  private void search() {
    open.push(new Stretch(0, batch.count(), false));
    try (Answerers.Turn turn =
        terms.answerers.turn(terms.attempt.map(Attempt::lanes).orElse(1), terms.aborted)) {
      while (!open.isEmpty()) {
        Stretch next = open.pop();
        int middle = (next.from + next.to) / 2;
        if (next.to - next.from == 1) {
          isAnsweredAlone(turn, next.from);
        } else if (next.to > next.from && blamedInARow > 1) {
          // One line from elsewhere tells best whether the command fails on everything.
          isAnsweredAlone(turn, middle);
          around(next, middle, next.blind);
        } else if (next.to > next.from) {
          ask(turn, next.from, next.to).ifPresent(death -> narrow(turn, next, death));
        }
      }
    }
  }

  private void narrow(Answerers.Turn turn, Stretch fatal, Answerer.Death death) {
    if (fatal.blind) {
      int middle = (fatal.from + fatal.to) / 2;
      open.push(new Stretch(middle, fatal.to, true));
      open.push(new Stretch(fatal.from, middle, true));
    } else {
      int suspect = Math.min(fatal.from + death.answered(), fatal.to - 1);
      around(fatal, suspect, isAnsweredAlone(turn, suspect));
    }
  }

  private void around(Stretch all, int settled, boolean blindAfterIt) {
    open.push(new Stretch(settled + 1, all.to, blindAfterIt));
    open.push(new Stretch(all.from, settled, false));
  }

  private boolean isAnsweredAlone(Answerers.Turn turn, int line) {
    int retries = terms.attempt.map(Attempt::retries).orElse(0);
    for (int tries = 0; ; ) {
      Answerer.Death death = ask(turn, line, line + 1).orElse(null);
      if (death == null) {
        return true;
      }
      if (death.wasNew() && tries++ == retries) {
        blame(line, death);
        return false;
      }
    }
  }

  private Optional<Answerer.Death> ask(Answerers.Turn turn, int from, int to) {
    Spool taken = terms.spooler.create();
    answers.put(from, taken);
    Optional<Answerer.Death> death =
        turn.ask(
            new Answerer.Question(
                batch.lines(from, to),
                to - from,
                taken,
                terms.attempt.flatMap(Attempt::timeout),
                terms.aborted));
    if (death.isPresent()) {
      answers.remove(from);
      taken.close();
    } else {
      blamedInARow = 0;
    }
    return death;
  }

  private void blame(int line, Answerer.Death death) {
    Payload bytes = batch.lines(line, line + 1);
    String text =
        UTF_8
            .decode(bytes.read(0, (int) Math.min(4L * EXCERPT, bytes.length())))
            .toString()
            .replaceAll("\\p{Cc}+", " ")
            .strip();
    String reason =
        "line %d (%s): %s"
            .formatted(
                batch.before + line + 1,
                text.isEmpty()
                    ? "empty"
                    : text.length() > EXCERPT ? text.substring(0, EXCERPT) + "..." : text,
                death.reason());
    terms.answerers.blamed(reason);
    if (terms.attempt.filter(Attempt::mayReject).isEmpty()) {
      throw new BadInputException(reason, null);
    }
    blamed.put(line, reason);
    blamedInARow++;
  }

  /** Under the part's header, so that they can be a source. */
  private void reject(Attempt attempt) throws IOException {
    try (Spool lines = terms.spooler.create()) {
      lines.append(ByteBuffer.wrap(terms.header));
      for (int line : blamed.keySet()) {
        Payload bytes = batch.lines(line, line + 1);
        boolean inHeader =
            batch.before == 0 && batch.lines(0, line + 1).length() <= terms.header.length;
        for (long at = 0; at < bytes.length() && !inHeader; ) {
          ByteBuffer chunk = bytes.read(at, ByteStream.CREDIT);
          at += chunk.remaining();
          lines.append(chunk);
        }
      }
      attempt.reject(
          Attribute.HEADER.set(terms.input, (long) terms.header.length),
          lines,
          List.copyOf(blamed.values()));
    }
  }

  private InputStream read(Payload bytes) {
    return ByteStreams.asInputStream(bytes.open(terms.input));
  }
}
