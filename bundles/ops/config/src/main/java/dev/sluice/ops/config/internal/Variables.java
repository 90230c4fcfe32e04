package dev.sluice.ops.config.internal;

import dev.sluice.api.plugin.ConfigurationException;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Fills in {@code ${NAME}} and {@code ${NAME:-DEFAULT}}, and keeps the values out of messages. */
final class Variables {
  private static final Pattern REFERENCE = Pattern.compile("\\$(\\$?)\\{([^}]*)(\\}?)");
  private static final Pattern FORM = Pattern.compile("(?s)([A-Za-z_]\\w*)(?::-(.*))?");

  /** A shorter value is no secret, and hiding it would garble the message. */
  private static final int SHORTEST_SECRET = 4;

  private final Map<String, String> environment;
  private final Map<String, String> namesByValue =
      new TreeMap<>(
          Comparator.comparingInt(String::length)
              .reversed()
              .thenComparing(Comparator.naturalOrder()));

  Variables(Map<String, String> environment) {
    this.environment = environment;
  }

  String expand(String text) {
    return REFERENCE
        .matcher(text)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    found.group(1).isEmpty()
                        ? value(found.group(2), !found.group(3).isEmpty())
                        : found.group().substring(1)));
  }

  String conceal(String message) {
    String concealed = message;
    for (Map.Entry<String, String> used : namesByValue.entrySet()) {
      concealed = concealed.replace(used.getKey(), "${" + used.getValue() + "}");
    }
    return concealed;
  }

  private String value(String reference, boolean closed) {
    Matcher form = FORM.matcher(reference);
    if (!closed || !form.matches()) {
      throw new ConfigurationException(
          "write a variable as ${NAME} or ${NAME:-DEFAULT}, and a plain ${ as $${");
    }
    String name = form.group(1);
    String value = environment.get(name);
    if (form.group(2) != null && (value == null || value.isEmpty())) {
      return form.group(2);
    }
    if (value == null) {
      throw new ConfigurationException(
          "the environment variable %s is not set; set it, or write $${%s} to keep the text"
              .formatted(name, name));
    }
    if (value.length() >= SHORTEST_SECRET) {
      namesByValue.put(value, name);
    }
    return value;
  }
}
