package dev.sluice.api.plugin;

import dev.sluice.api.stream.Omission;
import java.util.Optional;

/** The files of a folder or an archive that {@code include} and {@code exclude} leave. */
public final class Selection {
  public static final Option<String> INCLUDE =
      Option.of(
              "include",
              "take only the files that match this glob, such as *.{pdf,txt}",
              Selection::checked)
          .optional();
  public static final Option<String> EXCLUDE =
      Option.of("exclude", "leave out the files that match this glob", Selection::checked)
          .optional();

  /** Stands for a file that was not selected. The user has asked for that, so it goes unnamed. */
  public static final Omission EXCLUDED = new Omission("excluded file", "");

  private final Optional<Glob> include;
  private final Optional<Glob> exclude;

  public Selection(Options options) {
    this.include = options.find(INCLUDE).map(Glob::new);
    this.exclude = options.find(EXCLUDE).map(Glob::new);
  }

  /** Whether to take the file at this path, which has a slash after each folder. */
  public boolean takes(String path) {
    return include.map(glob -> glob.matches(path)).orElse(true)
        && exclude.filter(glob -> glob.matches(path)).isEmpty();
  }

  private static String checked(String glob) {
    return new Glob(glob).toString();
  }
}
