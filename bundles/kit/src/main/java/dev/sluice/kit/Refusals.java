package dev.sluice.kit;

import dev.sluice.api.step.BadInputException;
import dev.sluice.api.step.BusyException;
import dev.sluice.api.stream.StreamException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;

/** What the status of a server that a step has called means for the part. */
public final class Refusals {
  private Refusals() {}

  /** The failure, as the kind that tells the engine whether to wait, retry or give up. */
  public static StreamException of(
      int status, Optional<String> retryAfter, StreamException failure) {
    String message = StreamException.describe(failure);
    return switch (status) {
      case 429, 503 -> new BusyException(message, failure, retryAfter.flatMap(Refusals::delay));
      case 400, 413, 415, 422 -> new BadInputException(message, failure);
      default -> failure;
    };
  }

  /** Reads seconds or a date (RFC 9110, 10.2.3). Some servers give fractions of a second. */
  private static Optional<Duration> delay(String header) {
    String text = header.strip();
    if (text.matches("\\d{1,9}(\\.\\d+)?")) {
      return Optional.of(Duration.ofMillis((long) (1000 * Double.parseDouble(text))));
    }
    try {
      Instant then = ZonedDateTime.parse(text, DateTimeFormatter.RFC_1123_DATE_TIME).toInstant();
      return Optional.of(Duration.between(Instant.now(), then)).filter(wait -> !wait.isNegative());
    } catch (DateTimeParseException unknown) {
      return Optional.empty();
    }
  }
}
