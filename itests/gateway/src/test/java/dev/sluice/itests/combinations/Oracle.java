package dev.sluice.itests.combinations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.stream.StreamException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What may come of a {@link Trial}, worked out from its input alone. */
record Oracle(Trial trial) {
  private static final Pattern NUMBER = Pattern.compile("^(?:(?:part |in-)(\\d+)|all of it)");

  /**
   * What one run gave.
   *
   * @param output by the name of each file
   * @param disturbed whether a fault has struck this run, or one that it carries on from
   */
  record Outcome(
      Optional<Throwable> failure,
      List<String> missing,
      Map<String, String> output,
      String rejects,
      boolean disturbed) {}

  /** Exit 0 means the exact bytes, and exit 3 lists exactly the parts that failed by themselves. */
  void checkSuccess(Outcome outcome) {
    var lost = new TreeSet<Integer>();
    for (String line : outcome.missing()) {
      Matcher number = NUMBER.matcher(line);
      assertThat(number.find()).as(line).isTrue();
      int part = number.group(1) == null ? 1 : Integer.parseInt(number.group(1));
      assertThat(lost.add(part)).as("listed once: %s", line).isTrue();
      assertThat(isOwnFault(part, line, outcome)).as("its own fault: %s", line).isTrue();
    }
    assertThat(lost).containsAll(doomed(outcome));
    assertThat(isAccepted(lost.size())).as("accepted without %s", lost).isTrue();
    String rejects =
        trial.rejects() ? lost.stream().map(trial::part).collect(Collectors.joining()) : "";
    assertThat(outcome.rejects().equals(rejects)).as("the rejects are parts %s", lost).isTrue();
    Map<String, String> expected =
        trial.cut() == Trial.Cut.NONE && !lost.isEmpty() ? Map.of() : expected(lost);
    assertThat(outcome.output().keySet()).isEqualTo(expected.keySet());
    expected.forEach(
        (name, text) -> assertThat(text.equals(outcome.output().get(name))).as(name).isTrue());
  }

  /** A failure has a reason, and leaves nothing that looks whole and is not. */
  void checkFailure(Outcome outcome, boolean struck) {
    String reason = StreamException.describe(outcome.failure().orElseThrow());
    long spoilt =
        numbers().filter(part -> isOwnFault(part, "spoilt %03d".formatted(part), outcome)).count();
    assertThat(struck || !isAccepted(spoilt) || (trial.timeout() && reason.contains("timed out")))
        .as("a reason to fail with: %s", reason)
        .isTrue();
    if (!trial.joins()) {
      Map<String, String> all = expected(Set.of());
      outcome.output().forEach((name, text) -> assertThat(text.equals(all.get(name))).isTrue());
    } else if (trial.target() != Trial.Target.TERMINAL) {
      assertThat(outcome.output().keySet()).isEmpty();
    }
  }

  /** A busy machine may make any part late, and an outage may use up a retry. */
  private boolean isOwnFault(int part, String reason, Outcome outcome) {
    Trial.Kind kind = trial.kinds().get(part - 1);
    boolean mayFail =
        kind != Trial.Kind.GOOD
            && kind != Trial.Kind.BUSY
            && (kind != Trial.Kind.FLAKY
                || trial.retries() == 0
                || trial.timeout()
                || outcome.disturbed());
    return (mayFail && reason.contains("spoilt %03d".formatted(part)))
        || (trial.timeout() && reason.contains("timed out"));
  }

  /** The parts that cannot have got through. A flaky one may, once a fault has moved it. */
  private List<Integer> doomed(Outcome outcome) {
    return numbers()
        .filter(
            part ->
                switch (trial.kinds().get(part - 1)) {
                  case GOOD, BUSY -> false;
                  case FLAKY -> trial.retries() == 0 && !outcome.disturbed();
                  case BAD, STUCK -> true;
                })
        .toList();
  }

  private boolean isAccepted(long lost) {
    return lost == 0
        || ((trial.cut() != Trial.Cut.NONE || trial.rejects())
            && trial.policy().accepts(trial.parts() - lost, trial.parts()));
  }

  private Map<String, String> expected(Set<Integer> lost) {
    var files = new HashMap<String, String>(trial.joins() ? Map.of("in", "") : Map.of());
    numbers()
        .filter(part -> !lost.contains(part))
        .forEach(
            part ->
                files.merge(
                    trial.joins() ? "in" : "in-%06d".formatted(part),
                    trial.part(part).toUpperCase(Locale.ROOT),
                    String::concat));
    return files;
  }

  private Stream<Integer> numbers() {
    return IntStream.rangeClosed(1, trial.parts()).boxed();
  }
}
