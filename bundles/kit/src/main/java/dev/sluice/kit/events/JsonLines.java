package dev.sluice.kit.events;

import java.util.regex.Pattern;

/** A JSON value on each line, as Ollama streams its answers. */
public final class JsonLines {
  private static final Pattern TYPE =
      Pattern.compile("(?i)application/(x-)?(ndjson|jsonl|jsonlines) *(;.*)?");

  private JsonLines() {}

  public static boolean isType(String contentType) {
    return TYPE.matcher(contentType).matches();
  }
}
