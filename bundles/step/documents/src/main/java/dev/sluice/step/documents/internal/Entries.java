package dev.sluice.step.documents.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import java.net.URLConnection;
import java.util.List;

/** What holds for the entries of any archive. */
final class Entries {
  static final Option<Integer> MOST =
      Option.integer("entries", "the most files in one archive", 1, Integer.MAX_VALUE)
          .orElse("100000");
  static final Option<Long> MAX_SIZE =
      Option.size("max-size", "the largest file in an archive").orElse("4GiB");

  private final Metadata archive;
  private final int most;
  private final long maxSize;
  private long count;

  Entries(Metadata archive, Options options) {
    this.archive = archive;
    this.most = options.get(MOST);
    this.maxSize = options.get(MAX_SIZE);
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
    return archive
        .withName(name)
        .withLength(size)
        .withContentType(URLConnection.guessContentTypeFromName(name));
  }

  static String safeName(String written) {
    String name = written.replace('\\', '/').replaceFirst("^(\\./)+", "");
    if (name.isEmpty()
        || name.startsWith("/")
        || name.matches("(?s)[A-Za-z]:/.*")
        || List.of(name.split("/", -1)).contains("..")) {
      throw new StreamException("the name \"" + written + "\" leads out of the archive");
    }
    return name;
  }
}
