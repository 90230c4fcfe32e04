package dev.sluice.engine.internal.flow;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A step as written: {@code name[:argument][,key=value]...}. */
record StepCall(String text) {
  /** A value ends at a comma, unless that stands in braces or is the whole of it. */
  private static final Pattern LAST_OPTION =
      Pattern.compile("(?s)(.*),\\s*([A-Za-z][\\w-]*)(?:=(,|(?:[^,{]++|\\{[^{}]*+\\}|\\{)*+))?");

  private static final Set<String> OF_THE_JOB =
      Set.of("rate", "retries", "timeout", "jobs", "rejects", "joblog", "policy", "workers");

  StepCall {
    text = text.stripLeading();
  }

  /** What stands before the first colon or comma. */
  String family() {
    return text.split("[:,]", 2)[0].strip().toLowerCase(Locale.ROOT);
  }

  boolean opens() {
    return family().equals("split");
  }

  boolean closes() {
    return family().equals("join");
  }

  /** The plug-in's name. For splits and joins, what follows the colon belongs to it. */
  String name() {
    return opens() || closes() ? text.split(",", 2)[0].strip().toLowerCase(Locale.ROOT) : family();
  }

  /** Reads the argument and options, as the step declares them. */
  Options options(Step step, Path base) {
    var written = new HashMap<String, String>();
    String rest = takeOptions(step, written);
    if (rest.startsWith(":")) {
      Option<?> argument =
          step.argument()
              .orElseThrow(
                  () -> new ConfigurationException("it takes nothing after a colon" + usage(step)));
      written.put(argument.key(), rest.substring(1));
    } else if (!rest.isBlank()) {
      throw new ConfigurationException("cannot read \"" + rest + "\"" + usage(step));
    }
    return Options.parse(step.options(), written, base);
  }

  /** Says so if the argument ends in what was probably meant as an option. */
  Optional<String> nearMiss(Step step) {
    Matcher last = LAST_OPTION.matcher(takeOptions(step, new HashMap<>()));
    if (!last.matches() || last.group(2).length() < 3) {
      return Optional.empty();
    }
    String stray = last.group(2).toLowerCase(Locale.ROOT);
    String argument = step.argument().map(Option::key).orElse("argument");
    if (last.group(3) != null && OF_THE_JOB.contains(stray)) {
      return Optional.of(
          "\"%s\" is taken as part of the %s; did you mean --%s %s, or the route's key %s?"
              .formatted(
                  last.group().substring(last.end(1)), argument, stray, last.group(3), stray));
    }
    List<String> keys =
        step.options().stream()
            .filter(option -> !step.argument().equals(Optional.of(option)))
            .map(Option::key)
            .toList();
    return Optional.of(ConfigurationException.suggest(last.group(2), keys))
        .filter(advice -> advice.contains("did you mean"))
        .map(
            advice ->
                "\"%s\" is taken as part of the %s%s"
                    .formatted(last.group().substring(last.end(1)), argument, advice));
  }

  /** Moves the options at the end into {@code written}, and returns what is left after the name. */
  private String takeOptions(Step step, Map<String, String> written) {
    String rest = text.substring(name().length());
    for (Matcher last = LAST_OPTION.matcher(rest); last.matches(); last.reset(rest)) {
      String key = last.group(2);
      String value = last.group(3);
      Optional<Option<?>> declared =
          step.options().stream().filter(option -> option.key().equalsIgnoreCase(key)).findFirst();
      // An argument may hold commas, so only a key that the step declares ends it.
      boolean isOption =
          declared
              .map(option -> value != null || option.isFlag())
              .orElse(!rest.startsWith(":") && value != null);
      if (!isOption) {
        break;
      }
      if (written.put(key, value == null ? "true" : value) != null) {
        throw new ConfigurationException(key + " is given twice");
      }
      rest = last.group(1);
    }
    return rest;
  }

  private static String usage(Step step) {
    String argument = step.argument().map(Option::key).orElse("");
    var usage = new StringBuilder("; write ").append(step.name());
    if (!argument.isEmpty()) {
      usage.append(':').append(argument.toUpperCase(Locale.ROOT));
    }
    step.options().stream()
        .filter(option -> !option.key().equals(argument))
        .forEach(option -> usage.append("[,").append(option.key()).append("=...]"));
    return usage.toString();
  }
}
