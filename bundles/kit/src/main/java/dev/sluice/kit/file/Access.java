package dev.sluice.kit.file;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.Attribute;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Who may read a file, so that what is made of it is open to nobody else.
 *
 * @param mode the nine bits of its permissions
 * @param group the id of the group that they speak of
 */
public record Access(int mode, long group) {
  /** Whichever group a new file gets. */
  public static final long ANY_GROUP = -1;

  /** That of a new file, before the umask. */
  public static final Access OPEN = new Access(0666, ANY_GROUP);

  /** A sink's option that overrides what its streams say. */
  public static final Option<Integer> MODE =
      Option.of("mode", "the permissions of the files that it writes, such as 644", Access::octal)
          .optional();

  private static final Pattern WRITTEN = Pattern.compile("([0-7]{1,3}) (-?\\d{1,18})");

  public static Optional<Access> parse(String text) {
    Matcher written = WRITTEN.matcher(text);
    return written.matches()
        ? Optional.of(
            new Access(Integer.parseInt(written.group(1), 8), Long.parseLong(written.group(2))))
        : Optional.empty();
  }

  /** That of a file, where its file system has modes. */
  public static Access of(Path file) throws IOException {
    if (!isUnix(file)) {
      return OPEN;
    }
    Map<String, Object> found = Files.readAttributes(file, "unix:mode,gid");
    return new Access(
        (Integer) requireNonNull(found.get("mode")) & 0777,
        Integer.toUnsignedLong((Integer) requireNonNull(found.get("gid"))));
  }

  /** For a file that is made of a stream: no wider than its source, or its entry in an archive. */
  public static Access madeOf(Metadata stream) {
    return OPEN.and(Attribute.ACCESS.of(stream).orElse(OPEN))
        .and(Attribute.ENTRY_ACCESS.of(stream).orElse(OPEN));
  }

  /** For a new file that is made of two. It shuts out each class of user that either does. */
  public Access and(Access other) {
    int both = mode & other.mode;
    boolean oneGroup = group == other.group || !isForGroup() || !other.isForGroup();
    return new Access(
        0600
            | ((both & 0040) != 0 && (oneGroup || (both & 0004) != 0) ? 0060 : 0)
            | ((both & 0004) != 0 ? 0006 : 0),
        isForGroup() ? group : other.isForGroup() ? other.group : ANY_GROUP);
  }

  /** To create a file with. The umask applies as well. */
  public FileAttribute<?>[] atCreation(Path file) {
    return mode == OPEN.mode
        ? new FileAttribute<?>[0]
        : Durable.mode(file, letters(isForGroup() ? mode & 0707 : mode));
  }

  /** Lets the source's group read a file that has just been created, if it can be given to them. */
  public void admitGroup(Path file) {
    try {
      if (isForGroup() && isUnix(file)) {
        Files.setAttribute(file, "unix:gid", (int) group);
        set(file, of(file).mode | 0040);
      }
    } catch (IOException notAMember) {
      // It stays its owner's alone.
    }
  }

  /** Takes from a file that exists whatever this does not allow. */
  public void narrow(Path file) throws IOException {
    Access had = of(file);
    int allowed = isForGroup() && had.group != group ? mode & 0707 : mode;
    if ((had.mode & ~allowed & 0044) != 0) {
      set(file, had.mode & (allowed | 0700));
    }
  }

  /** Gives a file exactly this mode, where its file system has any. */
  public static void set(Path file, int mode) throws IOException {
    if (isUnix(file)) {
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(letters(mode)));
    }
  }

  @Override
  public String toString() {
    return Integer.toOctalString(mode) + " " + group;
  }

  /** Whether it matters which group the file has. */
  private boolean isForGroup() {
    return group != ANY_GROUP && (mode & 0044) == 0040;
  }

  private static boolean isUnix(Path file) {
    return file.getFileSystem().supportedFileAttributeViews().contains("unix");
  }

  private static String letters(int mode) {
    var letters = new StringBuilder();
    for (int i = 0; i < 9; i++) {
      letters.append((mode & (0400 >> i)) == 0 ? '-' : "rwx".charAt(i % 3));
    }
    return letters.toString();
  }

  private static int octal(String text) {
    if (!text.matches("0?[0-7]{1,3}")) {
      throw new IllegalArgumentException("give three octal digits, such as 644");
    }
    return Integer.parseInt(text, 8);
  }
}
