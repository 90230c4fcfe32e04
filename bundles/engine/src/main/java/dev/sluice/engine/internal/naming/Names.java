package dev.sluice.engine.internal.naming;

import java.util.Locale;

/** How the names of streams follow from each other. */
public final class Names {
  private Names() {}

  /** {@code logs/a.txt} and 3 give {@code logs/a-000003.txt}. */
  public static String numbered(String whole, long number) {
    return tagged(whole, String.format(Locale.ROOT, "%06d", number));
  }

  /** Does to the end of the whole's name what the steps did to the end of a part's. */
  public static String joined(String whole, String part, String result) {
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

  /** {@code logs/a.txt.gz} and 2 give {@code logs/a-2.txt.gz}. */
  static String tagged(String name, Object tag) {
    int dot = name.indexOf('.', name.lastIndexOf('/') + 2);
    int cut = dot < 0 ? name.length() : dot;
    return name.substring(0, cut) + "-" + tag + name.substring(cut);
  }
}
