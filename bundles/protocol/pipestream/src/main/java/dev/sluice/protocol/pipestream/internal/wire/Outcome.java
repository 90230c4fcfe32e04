package dev.sluice.protocol.pipestream.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Verdict;
import java.nio.ByteBuffer;
import java.util.List;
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
  private static final int MAX_MISSING = 1000;
  private static final int MAX_OMISSIONS = 100;

  public static Outcome completed(long results, List<String> missing) {
    Stream<String> listed = missing.stream().limit(MAX_MISSING).map(Outcome::shorten);
    if (missing.size() > MAX_MISSING) {
      listed = Stream.concat(listed, Stream.of(missing.size() - MAX_MISSING + " more parts"));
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

  /** Passes on what is absent from the results. */
  public void reportTo(Workers.Results taker) {
    missing.forEach(taker::missing);
    omissions.forEach(taker::omitted);
  }

  public static Outcome failed(Throwable failure, boolean retrying) {
    return new Outcome(
        codeOf(failure),
        shorten(StreamException.describe(failure)),
        retrying,
        0,
        List.of(),
        List.of());
  }

  public PipeStreamException asFailure() {
    return code.because(text);
  }

  private static ErrorCode codeOf(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof ConfigurationException) {
        return ErrorCode.REFUSED;
      } else if (cause instanceof CancelledException) {
        return ErrorCode.CANCELLED;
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
