package dev.sluice.step.documents.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Selection;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import java.net.URLConnection;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** What holds for the entries of any archive. */
final class Entries {
  static final Option<Integer> MOST =
      Option.integer("entries", "the most files in one archive", 1, Integer.MAX_VALUE)
          .orElse("100000");
  static final Option<Long> MAX_SIZE =
      Option.size("max-size", "the largest file in an archive").orElse("4GiB");

  /** Where the Finder puts the attributes of each file that it packs. */
  private static final Pattern FINDER = Pattern.compile("(?s)(.*/)?__MACOSX/.*");

  private final Metadata archive;
  private final Selection selection;
  private final Omissions omissions = new Omissions();
  private final int most;
  private final long maxSize;
  private long count;

  Entries(Metadata archive, Options options) {
    this.archive = archive;
    this.selection = new Selection(options);
    this.most = options.get(MOST);
    this.maxSize = options.get(MAX_SIZE);
  }

  /**
   * Tells whether an entry becomes a part, and notes why if it does not.
   *
   * @param special what the entry is, unless it is a file
   */
  boolean takes(String written, Optional<String> special) {
    String name = tidy(written);
    String origin = Origin.path(archive) + "/";
    if (!selection.takes(name)) {
      omissions.add(Selection.EXCLUDED);
    } else if (FINDER.matcher(name).matches()) {
      omissions.add(
          new Omission(
              "macOS attribute file", origin + name.replaceFirst("(?s)(__MACOSX/).*", "$1")));
    } else if (special.isPresent()) {
      omissions.add(new Omission(special.get(), origin + name));
    } else {
      return true;
    }
    return false;
  }

  void noteDataPastTheEnd() {
    omissions.add(new Omission("unreadable tail", Origin.path(archive)));
  }

  List<Omission> omissions() {
    return omissions.list();
  }

  /** The metadata of the next entry. Throws if the archive is not to be trusted. */
  Metadata admit(String written, long size) {
    if (++count > most) {
      throw new StreamException(
          "it has more than " + most + " files; raise entries= to allow that");
    }
    String name = safeName(written);
    if (size < 0 || size > maxSize) {
      throw new StreamException(
          "%s has %d bytes; raise max-size= to allow that".formatted(name, size));
    }
    return Attribute.ORIGIN
        .set(archive, Origin.path(archive) + "/" + name)
        .withName(name)
        .withLength(size)
        .withContentType(URLConnection.guessContentTypeFromName(name));
  }

  static String safeName(String written) {
    String name = tidy(written);
    if (name.isEmpty()
        || name.startsWith("/")
        || name.matches("(?s)[A-Za-z]:/.*")
        || List.of(name.split("/", -1)).contains("..")) {
      throw new StreamException("the name \"" + written + "\" leads out of the archive");
    }
    return name;
  }

  private static String tidy(String written) {
    return written.replace('\\', '/').replaceFirst("^(\\./)+", "");
  }
}
