package dev.sluice.kit;

import java.nio.file.Path;
import java.util.regex.Pattern;

/** The hidden files that Sluice keeps among a user's own while it works. No source reads them. */
public final class WorkFiles {
  private static final Pattern NAME = Pattern.compile("\\.sluice-[0-9a-f-]{16,}\\.[a-z]+");

  private WorkFiles() {}

  /** The id has 16 hexadecimal digits or more. */
  public static String name(String id, String kind) {
    return ".sluice-" + id + "." + kind;
  }

  public static boolean includes(Path file) {
    return NAME.matcher(String.valueOf(file.getFileName())).matches();
  }
}
