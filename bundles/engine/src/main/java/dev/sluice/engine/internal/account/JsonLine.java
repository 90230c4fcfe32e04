package dev.sluice.engine.internal.account;

import java.util.HexFormat;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** One flat JSON object and the end of its line. The engine has no codec at hand. */
final class JsonLine {
  private final StringJoiner members = new StringJoiner(",", "{", "}\n");

  JsonLine put(String key, long number) {
    members.add(quote(key) + ":" + number);
    return this;
  }

  JsonLine put(String key, @Nullable String text) {
    members.add(quote(key) + ":" + (text == null ? "null" : quote(text)));
    return this;
  }

  @Override
  public String toString() {
    return members.toString();
  }

  private static String quote(String text) {
    var quoted = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (next < ' ' || Character.isSurrogate(next)) {
        quoted.append("\\u").append(HexFormat.of().toHexDigits(next));
      } else {
        quoted.append(next == '"' || next == '\\' ? "\\" : "").append(next);
      }
    }
    return quoted.append('"').toString();
  }
}
