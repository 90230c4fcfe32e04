package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.plugin.SafeStep;
import dev.sluice.kit.stream.Head;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Component;

/** {@code grep}. A remote caller picks the pattern, so nothing that runs it ever backtracks. */
@Component(service = Step.class)
public final class GrepStep extends SafeStep {
  private static final Option<String> PATTERN =
      Option.text("pattern", "a regular expression in RE2 syntax");
  private static final Option<Boolean> INVERT =
      Option.flag("invert", "keep the lines that do not match");
  private static final Option<Boolean> IGNORE_CASE =
      Option.flag("ignore-case", "match in any letter case");
  private static final Option<Boolean> FIXED =
      Option.flag("fixed", "take the pattern as plain text");
  private static final Option<Boolean> AS_TEXT =
      Option.flag("as-text", "search the bytes as they are, even of a compressed file");

  private static final Pattern ESCAPE = Pattern.compile("(?s)\\\\(\\{\\d+(?:,\\d*)?\\\\\\}|.)");

  public GrepStep() {
    super(
        "grep",
        "Keeps the lines that match a pattern",
        "sluice pipe app.log split:lines 'grep:timeout|refused,ignore-case' join -",
        PATTERN,
        INVERT,
        IGNORE_CASE,
        FIXED,
        AS_TEXT);
  }

  @Override
  public Optional<Option<?>> argument() {
    return Optional.of(PATTERN);
  }

  /** Names the escapes that are operators to GNU grep, and plain characters here. */
  @Override
  public List<String> warnings(Options options) {
    return options.get(FIXED)
        ? List.of()
        : ESCAPE
            .matcher(options.get(PATTERN))
            .results()
            .map(escape -> escape.group(1))
            .flatMap(
                escaped ->
                    (switch (escaped) {
                          case "|" ->
                              Optional.of(
                                  "\\| is a plain bar; write | for \"or\", or [|] for a bar");
                          case "<", ">" ->
                              Optional.of(
                                  "\\< and \\> are plain characters; write \\b for the edge of a word");
                          default ->
                              Optional.of("\\{n\\} is plain text; write {n} to repeat")
                                  .filter(advice -> escaped.endsWith("\\}"));
                        })
                        .stream())
            .distinct()
            .toList();
  }

  @Override
  public Transform configure(Options options) {
    LinePattern pattern;
    try {
      pattern =
          LinePattern.compile(options.get(PATTERN), options.get(FIXED), options.get(IGNORE_CASE));
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException(StreamException.describe(e), PATTERN.key());
    }
    boolean invert = options.get(INVERT);
    if (options.get(AS_TEXT)) {
      return input ->
          new ConvertedStream(
              input, input.metadata().withoutLength(), () -> new LineFilter(pattern, invert, '\n'));
    }
    return input -> {
      Metadata given = input.metadata();
      Metadata kept =
          TextForm.named(given).isPresent() ? TextForm.decoded(given) : given.withoutLength();
      return Head.choose(
          input,
          kept,
          TextForm::isClear,
          head -> {
            TextForm form = TextForm.of(head).requireText();
            ByteStream text = form.wide().isPresent() ? Decoding.toUtf8(head, form) : head;
            return new ConvertedStream(
                text, kept, () -> new LineFilter(pattern, invert, form.lineEnd()));
          });
    };
  }
}
