package dev.sluice.step.basic.internal;

import java.util.Optional;

/** Passes quickly over text in which a pattern cannot match. */
sealed interface Prefilter permits Needle, Sieve {
  /**
   * An index in the first line that may match, or else {@code to}. A line starts at {@code from}.
   */
  int find(byte[] bytes, int from, int to);

  static Prefilter of(RegexProgram program) {
    String required = program.requiredText();
    Optional<Sieve> sieve = required.length() < Sieve.GRAM ? Sieve.of(program) : Optional.empty();
    return sieve.isPresent() ? sieve.get() : new Needle(required);
  }
}
