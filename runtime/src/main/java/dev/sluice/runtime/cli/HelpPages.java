package dev.sluice.runtime.cli;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Plugin;
import dev.sluice.api.step.Step;
import dev.sluice.runtime.platform.Catalog;
import dev.sluice.runtime.platform.Catalog.Kind;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Lays out what plug-ins declare about themselves, for a terminal of 80 columns. */
final class HelpPages {
  private static final int WIDTH = 80;
  private static final int WIDEST_TERM = 24;

  private HelpPages() {}

  /** The name and summary of every plug-in of a kind. */
  static String list(Kind kind, Catalog catalog) {
    var rows = new LinkedHashMap<String, String>();
    catalog.all(kind).forEach(entry -> rows.put(entry.name(), entry.summary()));
    return "\n" + title(kind) + "s:\n" + columns(rows);
  }

  /** One plug-in, with its options and its example. */
  static String page(Kind kind, Plugin plugin) {
    var page = new StringBuilder(title(kind) + " " + synopsis(kind, plugin) + "\n");
    if (!plugin.summary().isEmpty()) {
      page.append(wrap("  ", plugin.summary() + "."));
    }
    var rows = new LinkedHashMap<String, String>();
    for (Option<?> option : plugin.options()) {
      rows.put(
          argument(plugin).equals(Optional.of(option)) ? placeholder(option) : typed(kind, option),
          explain(option));
    }
    if (!rows.isEmpty()) {
      page.append("\nOptions, with their defaults:\n").append(columns(rows));
    }
    if (!plugin.example().isEmpty()) {
      page.append(
          kind == Kind.SERVICE
              ? "\nExample, in a gateway file:\n  services:\n    "
              : "\nExample:\n  ");
      page.append(plugin.example()).append('\n');
    }
    return page.toString();
  }

  private static String title(Kind kind) {
    return capitalised(kind.name().toLowerCase(Locale.ROOT));
  }

  private static String synopsis(Kind kind, Plugin plugin) {
    Optional<Option<?>> argument = argument(plugin);
    String head =
        plugin.name()
            + argument
                .map(it -> (it.isRequired() ? ":%s" : "[:%s]").formatted(placeholder(it)))
                .orElse("");
    if (plugin.options().size() == argument.stream().count()) {
      return head;
    }
    return kind == Kind.STEP ? head + "[,OPTION]..." : head;
  }

  private static Optional<Option<?>> argument(Plugin plugin) {
    return plugin instanceof Step step ? step.argument() : Optional.empty();
  }

  private static String placeholder(Option<?> option) {
    return option.key().toUpperCase(Locale.ROOT);
  }

  /** An option as it is typed, with its default as the value where it has one. */
  private static String typed(Kind kind, Option<?> option) {
    return option.key() + (kind == Kind.SERVICE ? ": " : "=") + shownDefault(option).orElse("...");
  }

  private static Optional<String> shownDefault(Option<?> option) {
    return option.fallback().filter(value -> !value.isEmpty() && !option.isSecret());
  }

  private static String explain(Option<?> option) {
    return capitalised(option.help()) + (option.isRequired() ? ". Required." : ".");
  }

  private static String capitalised(String text) {
    return text.isEmpty() ? text : Character.toUpperCase(text.charAt(0)) + text.substring(1);
  }

  /** Terms on the left, and their texts wrapped under one column. A long term stands above it. */
  private static String columns(Map<String, String> rows) {
    int widest =
        rows.keySet().stream()
            .mapToInt(String::length)
            .filter(length -> length <= WIDEST_TERM)
            .max()
            .orElse(0);
    var table = new StringBuilder();
    rows.forEach(
        (term, text) -> {
          boolean fits = term.length() <= widest;
          table.append(fits ? "" : "  " + term + "\n");
          String left = fits ? term : "";
          table.append(wrap("  " + left + " ".repeat(widest - left.length() + 2), text));
        });
    return table.toString();
  }

  private static String wrap(String start, String text) {
    var lines = new StringBuilder();
    var line = new StringBuilder(start);
    for (String word : text.split(" ", -1)) {
      if (line.length() > start.length() && line.length() + word.length() > WIDTH) {
        lines.append(line.toString().stripTrailing()).append('\n');
        line = new StringBuilder(" ".repeat(start.length()));
      }
      line.append(word).append(' ');
    }
    return lines.append(line.toString().stripTrailing()).append('\n').toString();
  }
}
