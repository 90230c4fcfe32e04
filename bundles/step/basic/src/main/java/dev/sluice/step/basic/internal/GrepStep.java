package dev.sluice.step.basic.internal;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import java.util.Optional;
import java.util.function.Predicate;
import org.osgi.service.component.annotations.Component;

/** {@code grep}. A remote caller picks the pattern, so it runs on RE2/J, which never backtracks. */
@Component(service = Step.class)
public final class GrepStep extends BasicStep {
  private static final Option<String> PATTERN =
      Option.text("pattern", "a regular expression in RE2 syntax");
  private static final Option<Boolean> INVERT =
      Option.flag("invert", "keep the lines that do not match");
  private static final Option<Boolean> IGNORE_CASE =
      Option.flag("ignore-case", "match in any letter case");
  private static final Option<Boolean> FIXED =
      Option.flag("fixed", "take the pattern as plain text");

  private static final int MAX_LENGTH = 2000;
  private static final int MAX_EXPANSION = 100_000;
  private static final Pattern REPEAT = Pattern.compile("\\{(\\d+),?(\\d*)\\}");

  public GrepStep() {
    super("grep", "Keeps the lines that match a pattern", PATTERN, INVERT, IGNORE_CASE, FIXED);
  }

  @Override
  public Optional<Option<?>> argument() {
    return Optional.of(PATTERN);
  }

  @Override
  public Transform configure(Options options) {
    Predicate<String> matches =
        compile(options.get(PATTERN), options.get(FIXED), options.get(IGNORE_CASE));
    Predicate<String> keep = options.get(INVERT) ? matches.negate() : matches;
    return input ->
        new ConvertedStream(input, input.metadata().withoutLength(), () -> new LineFilter(keep));
  }

  private static Predicate<String> compile(String text, boolean fixed, boolean ignoreCase) {
    if (text.length() > MAX_LENGTH || (!fixed && expansion(text) > MAX_EXPANSION)) {
      throw new ConfigurationException(
          "the pattern is too large; shorten it, or repeat fewer groups with {n,m}", PATTERN.key());
    }
    String quoted = Pattern.quote(text);
    if (!ignoreCase && (fixed || quoted.equals(text))) {
      return line -> line.contains(text);
    }
    try {
      var pattern =
          Pattern.compile(fixed ? quoted : text, ignoreCase ? Pattern.CASE_INSENSITIVE : 0);
      return line -> pattern.matcher(line).find();
    } catch (PatternSyntaxException e) {
      throw new ConfigurationException(
          "the pattern \"%s\" is not valid: %s; add \",fixed\" to look for plain text"
              .formatted(text, e.getDescription()),
          PATTERN.key());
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
