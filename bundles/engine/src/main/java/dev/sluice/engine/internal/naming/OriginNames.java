package dev.sluice.engine.internal.naming;

/** Names that tell streams apart. */
public final class OriginNames {
  private OriginNames() {}

  /**
   * The origin, with what the steps made of the end of its name: {@code a.txt} from {@code
   * jan.zip/a.pdf} gives {@code jan.zip/a.pdf.txt}. A name with another stem goes below the origin.
   */
  static String qualified(String name, String origin) {
    String file = name.substring(name.lastIndexOf('/') + 1);
    String original = origin.substring(origin.lastIndexOf('/') + 1);
    for (int stem :
        new int[] {original.length(), original.lastIndexOf('.'), original.indexOf('.', 1)}) {
      if (stem > 0 && file.startsWith(original.substring(0, stem))) {
        String ending = file.substring(stem);
        if (ending.isEmpty() && stem < original.length()) {
          break;
        }
        if (ending.isEmpty() || ending.startsWith(".") || ending.startsWith("-")) {
          return origin + ending;
        }
      }
    }
    return origin + "/" + file;
  }

  /** {@code logs/a.txt.gz} and 2 give {@code logs/a-2.txt.gz}. */
  public static String tagged(String name, Object tag) {
    int dot = name.indexOf('.', name.lastIndexOf('/') + 2);
    int cut = dot < 0 ? name.length() : dot;
    return name.substring(0, cut) + "-" + tag + name.substring(cut);
  }
}
