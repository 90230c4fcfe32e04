package dev.sluice.protocol.pipestream.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.Workers;
import dev.sluice.api.step.BadInputException;
import dev.sluice.api.step.BrokenStepException;
import dev.sluice.api.step.BusyException;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Verdict;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Our extension to COMPLETE, FAILED, SKIPPED and ABANDONED, and the body of a reply.
 *
 * @param retrying whether a retry follows this failure
 * @param results how many result entities belong to the input
 * @param missing the nested parts that the policy let go
 * @param omissions what nested splits left out by rule
 */
public record Outcome(
    ErrorCode code,
    String text,
    boolean retrying,
    long results,
    List<String> missing,
    List<Omission> omissions) {
  public static final Outcome DONE = completed(0, List.of());

  private static final int MAX_TEXT_BYTES = 512;

  /** How the text of BUSY starts, if the server has said how long. */
  private static final Pattern PAUSE = Pattern.compile("(\\d{1,15}) ms: ");

  private static final int MAX_MISSING = 1000;
  private static final int MAX_OMISSIONS = 100;

  public static Outcome completed(long results, List<String> missing) {
    Stream<String> listed = missing.stream().limit(MAX_MISSING).map(Outcome::shorten);
    if (missing.size() > MAX_MISSING) {
      long more =
          missing.stream()
              .skip(MAX_MISSING)
              .mapToLong(
                  line ->
                      line.matches("\\d{1,18} more parts")
                          ? Long.parseLong(line.split(" ", 2)[0])
                          : 1)
              .sum();
      listed = Stream.concat(listed, Stream.of(more + " more parts"));
    }
    return new Outcome(ErrorCode.NO_ERROR, "", false, results, listed.toList(), List.of());
  }

  /** Past the first hundred, names are dropped and the counts kept. */
  public Outcome with(List<Omission> all) {
    var bounded = new Omissions();
    for (int i = 0; i < all.size(); i++) {
      Omission next = all.get(i);
      bounded.add(
          new Omission(
              shorten(next.kind()), i < MAX_OMISSIONS ? shorten(next.name()) : "", next.count()));
    }
    return new Outcome(code, text, retrying, results, missing, bounded.list());
  }

  /** The text of a COMPLETE has the versions of the worker's named steps. */
  public Outcome saying(String versions) {
    return new Outcome(code, shorten(versions), retrying, results, missing, omissions);
  }

  /** Passes on what is absent from the results. */
  public void reportTo(Workers.Results taker) {
    missing.forEach(taker::missing);
    omissions.forEach(taker::omitted);
  }

  public static Outcome failed(Throwable failure, boolean retrying) {
    String pause =
        StreamException.find(failure, BusyException.class)
            .flatMap(BusyException::retryAfter)
            .map(delay -> delay.toMillis() + " ms: ")
            .orElse("");
    return new Outcome(
        codeOf(failure),
        shorten(pause + StreamException.describe(failure)),
        retrying,
        0,
        List.of(),
        List.of());
  }

  /** With the cause that tells an engine what to do about it. */
  public PipeStreamException asFailure() {
    Matcher pause = PAUSE.matcher(text);
    boolean timed = code == ErrorCode.BUSY && pause.lookingAt();
    String reason = timed ? text.substring(pause.end()) : text;
    PipeStreamException failure = code.because(reason);
    failure.initCause(
        switch (code) {
          case BAD_INPUT -> new BadInputException(reason, null);
          case BROKEN_STEP -> new BrokenStepException(reason);
          case BUSY ->
              new BusyException(
                  reason,
                  null,
                  timed
                      ? Optional.of(Duration.ofMillis(Long.parseLong(pause.group(1))))
                      : Optional.empty());
          default -> null;
        });
    return failure;
  }

  public static ErrorCode codeOf(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof ConfigurationException) {
        return ErrorCode.REFUSED;
      } else if (cause instanceof CancelledException) {
        return ErrorCode.CANCELLED;
      } else if (cause instanceof BadInputException) {
        return ErrorCode.BAD_INPUT;
      } else if (cause instanceof BrokenStepException) {
        return ErrorCode.BROKEN_STEP;
      } else if (cause instanceof BusyException) {
        return ErrorCode.BUSY;
      } else if (cause instanceof TimeoutException) {
        return ErrorCode.TIMED_OUT;
      } else if (cause instanceof Workers.UnavailableException
          || cause instanceof OutageException) {
        return ErrorCode.UNAVAILABLE;
      } else if (cause instanceof PipeStreamException coded) {
        return coded.code();
      }
    }
    return Verdict.of(failure) == Verdict.OUTAGE
        ? ErrorCode.UNAVAILABLE
        : ErrorCode.PROCESSING_FAILED;
  }

  /** Cuts between characters. */
  private static String shorten(String text) {
    var characters = java.nio.CharBuffer.wrap(text);
    UTF_8.newEncoder().encode(characters, ByteBuffer.allocate(MAX_TEXT_BYTES), true);
    return text.substring(0, characters.position());
  }
}
