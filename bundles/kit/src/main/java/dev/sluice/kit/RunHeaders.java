package dev.sluice.kit;

import dev.sluice.api.stream.Metadata;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The few headers that pass from the caller of a route to a model server. They choose a version of
 * its API.
 */
public final class RunHeaders {
  private static final Pattern ALLOWED =
      Pattern.compile("(anthropic-version|anthropic-beta|openai-beta):([!-~][ -~]{0,999})");

  private RunHeaders() {}

  public static Metadata add(Metadata stream, Map<String, String> headers) {
    String lines =
        headers.entrySet().stream()
            .map(header -> header.getKey() + ":" + header.getValue())
            .filter(ALLOWED.asMatchPredicate())
            .collect(Collectors.joining("\n"));
    return lines.isEmpty() ? stream : Attribute.RUN_HEADERS.set(stream, lines);
  }

  /** They are checked again, since a peer may have set the attribute. */
  public static Map<String, String> of(Metadata stream) {
    var headers = new HashMap<String, String>();
    Attribute.RUN_HEADERS
        .of(stream)
        .orElse("")
        .lines()
        .map(ALLOWED::matcher)
        .filter(Matcher::matches)
        .forEach(line -> headers.put(line.group(1), line.group(2)));
    return headers;
  }
}
