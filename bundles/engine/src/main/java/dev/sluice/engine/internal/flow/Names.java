package dev.sluice.engine.internal.flow;

import dev.sluice.engine.internal.naming.OriginNames;
import java.util.Locale;

/** How the names of parts and wholes follow from each other. */
final class Names {
  private Names() {}

  /** {@code logs/a.txt} and 3 give {@code logs/a-000003.txt}. */
  static String numbered(String whole, long number) {
    return OriginNames.tagged(whole, String.format(Locale.ROOT, "%06d", number));
  }

  /** Does to the end of the whole's name what the steps did to the end of a part's. */
  static String joined(String whole, String part, String result) {
    if (whole.equals(part)) {
      return result;
    }
    int same = 0;
    while (same < Math.min(part.length(), result.length())
        && part.charAt(same) == result.charAt(same)) {
      same++;
    }
    int dot = result.lastIndexOf('.', same);
    return part.equals(result) || dot < 0 ? whole : whole + result.substring(dot);
  }
}
