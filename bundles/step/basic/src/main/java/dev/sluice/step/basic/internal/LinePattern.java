package dev.sluice.step.basic.internal;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;

/** A pattern in three forms, from the quickest test to the one that knows every character. */
record LinePattern(
    Prefilter prefilter, Optional<AsciiAutomaton> automaton, Predicate<String> full) {
  private static final int MAX_LENGTH = 2000;
  private static final int MAX_EXPANSION = 100_000;
  private static final java.util.regex.Pattern REPEAT =
      java.util.regex.Pattern.compile("\\{(\\d+),?(\\d*)\\}");

  /** Throws {@link IllegalArgumentException} to say what is wrong with the text. */
  static LinePattern compile(String text, boolean fixed, boolean ignoreCase) {
    if (text.length() > MAX_LENGTH || (!fixed && expansion(text) > MAX_EXPANSION)) {
      throw new IllegalArgumentException(
          "the pattern is too large; shorten it, or repeat fewer groups with {n,m}");
    }
    String quoted = Pattern.quote(text);
    try {
      var pattern =
          Pattern.compile(fixed ? quoted : text, ignoreCase ? Pattern.CASE_INSENSITIVE : 0);
      Optional<RegexProgram> program = RegexProgram.of(pattern);
      return new LinePattern(
          program.map(Prefilter::of).orElseGet(() -> new Needle("")),
          program.flatMap(AsciiAutomaton::of),
          !ignoreCase && (fixed || quoted.equals(text))
              ? line -> line.contains(text)
              : line -> pattern.matcher(line).find());
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "the pattern \"%s\" is not valid: %s; add \",fixed\" to look for plain text"
              .formatted(text, e.getDescription()),
          e);
    }
  }

  /**
   * An upper bound on the compiled size. RE2/J writes counted repeats out and has no limit of its
   * own, so a few nested ones would fill the heap. Only those after a group or {@code \E} can nest.
   */
  private static double expansion(String text) {
    double nested = 1;
    double widest = 1;
    for (Matcher repeat = REPEAT.matcher(text); repeat.find(); ) {
      String most = repeat.group(2).isEmpty() ? repeat.group(1) : repeat.group(2);
      double times = Math.max(1, Double.parseDouble(most));
      if (text.startsWith(")", repeat.start() - 1) || text.startsWith("\\E", repeat.start() - 2)) {
        nested *= times;
      } else {
        widest = Math.max(widest, times);
      }
    }
    return text.length() * nested * widest;
  }
}
