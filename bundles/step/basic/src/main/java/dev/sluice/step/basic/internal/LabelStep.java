package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.kit.plugin.SafeStep;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Component;

/** {@code label}, which changes metadata and passes the bytes through untouched. */
@Component(service = Step.class)
public final class LabelStep extends SafeStep {
  private static final Pattern PLACE = Pattern.compile("\\{\\.?}");
  private static final Option<String> NAME =
      Option.text(
              "name",
              "the new name, in which {} is the old one, and {.} that without its extension")
          .orElse("{}");
  private static final Option<String> TYPE = Option.text("type", "the new content type").optional();

  public LabelStep() {
    super(
        "label",
        "Sets the name or content type",
        "sluice pipe - label,name=today.csv,type=text/csv out/",
        NAME,
        TYPE);
  }

  @Override
  public Transform configure(Options options) {
    String name = options.get(NAME);
    Optional<String> type = options.find(TYPE);
    return input ->
        ByteStreams.restamp(
            input,
            old ->
                old.withName(rename(name, old.name()))
                    .withContentType(type.or(old::contentType).orElse(null)));
  }

  private static String rename(String pattern, String old) {
    return pattern.contains("{")
        ? PLACE
            .matcher(pattern)
            .replaceAll(
                place ->
                    Matcher.quoteReplacement(
                        place.group().equals("{}")
                            ? old
                            : old.replaceFirst("(?<=[^/])\\.[^./]*\\z", "")))
        : pattern;
  }
}
