package dev.sluice.connector.http.internal;

import java.util.HashMap;
import java.util.Map;

/** The members at the top of a JSON object, which may be cut short or no JSON at all. */
final class Members {
  /** Of each value, so much is kept as it was written. */
  private static final int KEPT = 300;

  private Members() {}

  static Map<String, String> of(String json) {
    if (!json.stripLeading().startsWith("{")) {
      return Map.of();
    }
    var members = new HashMap<String, String>();
    String key = null;
    int depth = 0;
    int start = json.indexOf('{') + 1;
    boolean quoted = false;
    for (int i = start - 1; i < json.length(); i++) {
      char next = json.charAt(i);
      if (quoted) {
        i += next == '\\' ? 1 : 0;
        quoted = next != '"';
        continue;
      }
      quoted = next == '"';
      if (depth == 1 && (next == ':' || next == ',' || next == '}')) {
        String text = excerpt(json, start, i);
        if (next != ':' && key != null) {
          members.put(key, text);
        }
        key = next == ':' ? text.replace("\"", "") : null;
        start = i + 1;
      }
      depth += next == '{' || next == '[' ? 1 : next == '}' || next == ']' ? -1 : 0;
    }
    if (key != null) {
      members.put(key, excerpt(json, start, json.length()));
    }
    return members;
  }

  private static String excerpt(String json, int start, int end) {
    return json.substring(start, Math.min(end, start + KEPT)).strip();
  }
}
