package dev.sluice.ops.console.internal;

import dev.sluice.api.gateway.History;
import dev.sluice.api.gateway.History.Outcome;
import dev.sluice.api.transport.http.HttpRequest;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The parameters of {@code GET /api/history}. An empty one counts as absent. */
record HistoryParameters(HttpRequest request) {
  private static final List<String> NAMES =
      List.of("text", "outcome", "since", "until", "before", "limit");
  private static final String TIME = "a time such as 2026-12-20T02:00:00Z";
  private static final int DEFAULT_LIMIT = 50;
  private static final int MAX_LIMIT = 1000;

  /** Throws an {@link IllegalArgumentException} that tells the caller what to put right. */
  History.Query query() {
    refuseUnknownNames();
    Instant since = read("since", TIME, HistoryParameters::time, Instant.EPOCH);
    Instant until = read("until", TIME, HistoryParameters::time, Instant.MAX);
    if (until.isBefore(since)) {
      throw new IllegalArgumentException("the time span ends before it begins");
    }
    return new History.Query(
        read("text", "a part of a name", text -> text, ""),
        read(
            "outcome",
            "some of done,partial,failed,cancelled",
            HistoryParameters::outcomes,
            EnumSet.allOf(Outcome.class)),
        since,
        until,
        read("before", "the id of an entry", Long::parseLong, Long.MAX_VALUE),
        read("limit", "from 1 to " + MAX_LIMIT, HistoryParameters::limit, DEFAULT_LIMIT));
  }

  /** A misspelt filter must not pass for a search that all entries fit. */
  private void refuseUnknownNames() {
    for (String pair : Objects.requireNonNullElse(request.uri().getRawQuery(), "").split("&", -1)) {
      String name = pair.split("=", 2)[0];
      if (!pair.isEmpty() && !NAMES.contains(name)) {
        throw new IllegalArgumentException(
            "\"%s\" is not a parameter; use %s".formatted(name, String.join(", ", NAMES)));
      }
    }
  }

  private <T> T read(String name, String expected, Function<String, T> parser, T absent) {
    try {
      return request.parameter(name).filter(text -> !text.isEmpty()).map(parser).orElse(absent);
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new IllegalArgumentException(name + " must be " + expected, e);
    }
  }

  private static Instant time(String text) {
    return OffsetDateTime.parse(text).toInstant();
  }

  private static Set<Outcome> outcomes(String text) {
    return Arrays.stream(text.split(",", -1))
        .map(
            word ->
                Arrays.stream(Outcome.values())
                    .filter(outcome -> outcome.word().equals(word))
                    .findAny()
                    .orElseThrow(() -> new IllegalArgumentException(word)))
        .collect(Collectors.toSet());
  }

  private static int limit(String text) {
    int limit = Integer.parseInt(text);
    if (limit < 1 || limit > MAX_LIMIT) {
      throw new IllegalArgumentException(text);
    }
    return limit;
  }
}
