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
import dev.sluice.kit.file.Access;
import dev.sluice.kit.file.Stamp;
import java.net.URLConnection;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What holds for the entries of any archive. */
final class Entries {
  static final Option<Integer> MOST =
      Option.integer("entries", "the most files in one archive", 1, Integer.MAX_VALUE)
          .orElse("100000");
  static final Option<Long> MAX_SIZE =
      Option.size("max-size", "the largest file in an archive").orElse("4GiB");

  static final Option<Integer> RATIO =
      Option.integer(
              "ratio", "how many times its own size an archive may hold", 1, Integer.MAX_VALUE)
          .orElse("100");

  static final List<Option<?>> OPTIONS =
      List.of(Selection.INCLUDE, Selection.EXCLUDE, RATIO, MOST, MAX_SIZE);

  private static final long MIN_ALLOWANCE = 64 << 20;

  /** What a container says of itself, and does not hold for the files in it. */
  private static final List<Attribute<?>> OWN =
      List.of(Attribute.TITLE, Attribute.UNPACKED, Attribute.MODIFIED, Attribute.ENTRY_MODIFIED);

  /** Where macOS puts the attributes of each file that it packs. */
  private static final Pattern FINDER = Pattern.compile("(?s)(.*/)?(__MACOSX/.*|\\._[^/]+)");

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

  /** How many bytes a container of this size may unpack to. */
  static long allowance(Metadata container, long packed, Options options) {
    long own = (long) Math.max(MIN_ALLOWANCE, (double) packed * options.get(RATIO));
    return Math.min(own, Attribute.ALLOWANCE.of(container).orElse(Long.MAX_VALUE));
  }

  /** The limits alone, for containers whose files may hold what the user has chosen. */
  static Options withoutSelection(Options options) {
    List<Option<?>> limits = List.of(RATIO, MOST, MAX_SIZE);
    return Options.parse(
        limits,
        limits.stream().collect(Collectors.toMap(Option::key, one -> options.get(one).toString())),
        options.base());
  }

  /** Adds an entry's mode, unless that is 0 for none, and its time. No set-id bit is kept. */
  static Metadata asPacked(Metadata entry, int mode, long millis) {
    Metadata dated =
        Attribute.ENTRY_MODIFIED.set(entry, new Stamp(millis, entry.length().orElse(0)));
    int bits = (mode & 0777) == 0 ? Access.madeOf(entry).mode() : mode & 0777;
    return (mode & 0777) == 0 && Attribute.ENTRY_ACCESS.of(entry).isEmpty()
        ? dated
        : Attribute.ENTRY_ACCESS.set(dated, new Access(bits, Access.ANY_GROUP));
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
    String name = safeName(written);
    if (size < 0 || size > maxSize) {
      throw new StreamException(
          "%s has %d bytes; raise max-size= to allow that".formatted(name, size));
    }
    return within(name).withLength(size);
  }

  /** The same for an attachment, whose name may be the whole path that it had for its sender. */
  Metadata attach(String written) {
    String name = written.replaceFirst("(?s).*[/\\\\]", "").replaceAll("\\p{Cc}", " ").strip();
    return within(name.matches("\\.*") ? "attachment" : name).withoutLength();
  }

  private Metadata within(String name) {
    if (++count > most) {
      throw new StreamException(
          "it has more than " + most + " files; raise entries= to allow that");
    }
    Metadata entry = Attribute.ORIGIN.set(archive, Origin.path(archive) + "/" + name);
    for (Attribute<?> attribute : OWN) {
      entry = attribute.clear(entry);
    }
    return entry.withName(name).withContentType(URLConnection.guessContentTypeFromName(name));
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

  static String tidy(String written) {
    return written.replace('\\', '/').replaceFirst("^(\\./)+", "");
  }
}
