package dev.sluice.engine.internal.flow;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A step as written: {@code name[:argument][,key=value]...}. */
record StepCall(String text) {
  private static final Pattern LAST_OPTION =
      Pattern.compile("(?s)(.*),\\s*([A-Za-z][\\w-]*)=([^,]*)");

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
    String rest = text.substring(name().length());
    boolean hasArgument = rest.startsWith(":");
    var written = new HashMap<String, String>();
    // An argument may hold commas, so only a key that the step declares ends it.
    for (Matcher last = LAST_OPTION.matcher(rest); last.matches(); last.reset(rest)) {
      String key = last.group(2);
      if (hasArgument && step.options().stream().noneMatch(o -> o.key().equalsIgnoreCase(key))) {
        break;
      }
      if (written.put(key, last.group(3)) != null) {
        throw new ConfigurationException(key + " is given twice");
      }
      rest = last.group(1);
    }
    if (hasArgument) {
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
