package dev.sluice.engine.internal.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.kit.file.Durable;
import dev.sluice.kit.log.Warnings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The files of a history. Each process appends to one of its own, so gateways that share a home
 * need no lock, and old entries go by deleting whole files. A file's first line is its version.
 */
final class Segments {
  private static final Warnings UNREAD = new Warnings(Segments.class, "the history's files");
  private static final String VERSION = "sluice history 1\n";
  private static final String SUFFIX = ".tsv";
  private static final long MAX_SEGMENT = 4 << 20;

  /** So many files make a full history, of which the oldest goes at a time. */
  private static final int SHARES = 16;

  /** A file system's clock may be coarse, or another machine's. */
  private static final Duration SKEW = Duration.ofHours(1);

  private record Segment(Path file, Instant modified, long size) {}

  private final Path folder;
  private final Archive.Bounds bounds;
  private final InstantSource clock;
  private @Nullable Path current;
  private Instant begun = Instant.MIN;
  private long written;

  Segments(Path folder, Archive.Bounds bounds, InstantSource clock) {
    this.folder = folder;
    this.bounds = bounds;
    this.clock = clock;
  }

  /** One thread at a time may call. Nothing is added after a line that may be torn. */
  void append(String lines) throws IOException {
    Path file = current;
    current = null;
    if (file == null
        || written >= share()
        || begun.plus(bounds.age().dividedBy(SHARES)).isBefore(clock.instant())
        || !Files.exists(file)) {
      file = begin();
    }
    byte[] bytes = lines.getBytes(UTF_8);
    Files.write(file, bytes, StandardOpenOption.APPEND);
    written += bytes.length;
    current = file;
  }

  /** Gives, in no order, the whole lines of all files that may reach {@code since}. */
  void read(Instant since, Consumer<String> lines) throws IOException {
    for (Segment segment : newestFirst()) {
      if (segment.modified().plus(SKEW).isAfter(since)) {
        String text = Durable.read(segment.file()).map(all -> new String(all, UTF_8)).orElse("");
        if (text.startsWith(VERSION)) {
          int from = VERSION.length();
          for (int end = text.indexOf('\n', from); end >= 0; end = text.indexOf('\n', from)) {
            lines.accept(text.substring(from, end));
            from = end + 1;
          }
        } else if (!VERSION.startsWith(text)) {
          UNREAD.log(segment.file() + " is damaged or from a later Sluice, and is left out");
        }
      }
    }
  }

  private long share() {
    return Math.min(MAX_SEGMENT, bounds.bytes() / SHARES);
  }

  private Path begin() throws IOException {
    Files.createDirectories(requireNonNull(folder.getParent()));
    Files.createDirectories(folder, Durable.mode(folder, "rwx------"));
    begun = clock.instant();
    written = 0;
    long room = bounds.bytes() - share();
    for (Segment segment : newestFirst()) {
      room -= segment.size();
      if (room < 0 || segment.modified().plus(bounds.age()).isBefore(begun)) {
        Files.deleteIfExists(segment.file());
      }
    }
    String time = begun.truncatedTo(ChronoUnit.SECONDS).toString().replace(":", "");
    Path file = Files.createTempFile(folder, time + "-", SUFFIX, Durable.mode(folder, "rw-------"));
    return Files.writeString(file, VERSION);
  }

  private List<Segment> newestFirst() throws IOException {
    var all = new ArrayList<Segment>();
    if (Files.notExists(folder)) {
      return all;
    }
    try (var files = Files.newDirectoryStream(folder, "*" + SUFFIX)) {
      for (Path file : files) {
        try {
          var found = Files.readAttributes(file, BasicFileAttributes.class);
          all.add(new Segment(file, found.lastModifiedTime().toInstant(), found.size()));
        } catch (NoSuchFileException deletedMeanwhile) {
          // Another gateway of this home has made room.
        }
      }
    }
    all.sort(Comparator.comparing(Segment::modified).reversed());
    return all;
  }
}
