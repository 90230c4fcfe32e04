package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.OutageException;
import dev.sluice.kit.file.Access;
import dev.sluice.kit.file.Durable;
import dev.sluice.kit.file.SyncLog;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;

/**
 * A file of lines that can be taken back. A line is added at the end, and those that no longer
 * count go when the file is closed. A {@link SyncLog} beside it knows each line by its hash, so a
 * line of anyone else's stays. Calls block.
 */
final class JsonLines {
  /** Its outputs are the hashes of the lines that are to go. */
  private static final SyncLog.Key DROPPED = new SyncLog.Key("-", "");

  /** A line in the log, as its place, the hash of its document's name, and its own hash. */
  record Line(Origin.Place place, String document, String hash) {
    static Line parse(String output) {
      String[] words = output.split(" ", -1);
      return new Line(
          new Origin.Place(Long.parseLong(words[0]), Long.parseLong(words[1])), words[2], words[3]);
    }

    @Override
    public String toString() {
      return place.page() + " " + place.passage() + " " + document + " " + hash;
    }
  }

  private record Stretch(long start, int length) {}

  private interface Work {
    void run() throws IOException;
  }

  private interface Visitor {
    void visit(long start, byte[] line) throws IOException;
  }

  final Path file;
  final SyncLog log;
  private final Privacy privacy;
  private final FileChannel channel;
  private final Map<String, Stretch> present = new HashMap<>();
  private boolean repeats;

  JsonLines(Path file, Optional<Integer> mode) throws IOException {
    this.file = file;
    this.privacy = new Privacy(mode, List.of(file));
    this.log = new SyncLog(requireNonNull(file.getParent()), String.valueOf(file.getFileName()));
    try {
      long whole = scan((start, line) -> note(hash(line), start, line.length));
      this.channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
      // A last line without its end is one that a kill has cut short, if the log expects another.
      if (whole < channel.size() && log.keys().stream().allMatch(this::isWhole)) {
        channel.write(ByteBuffer.wrap(new byte[] {'\n'}), channel.size());
      } else {
        channel.truncate(whole);
      }
    } catch (IOException e) {
      log.close();
      throw e;
    }
  }

  static byte[] line(Text text, Codec json) {
    return line(text.toFields().put("embedding", text.numbers()), json);
  }

  static byte[] line(Fields members, Codec json) {
    byte[] object = json.encode("line", members);
    byte[] line = Arrays.copyOf(object, object.length + 1);
    line[object.length] = '\n';
    return line;
  }

  void add(SyncLog.Key key, Text text, Codec json) {
    privacy.admit(text.about());
    add(key, text.document(), text.place(), line(text, json));
  }

  synchronized void add(SyncLog.Key key, String document, Origin.Place place, byte[] bytes) {
    var line = new Line(place, hash(document.getBytes(UTF_8)), hash(bytes));
    log.add(key, line.toString());
    attempt(
        () -> {
          long start = channel.size();
          try {
            for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
              channel.write(rest, start + rest.position());
            }
          } catch (IOException full) {
            channel.truncate(start);
            throw full;
          }
          note(line.hash, start, bytes.length);
        });
  }

  List<Line> lines(SyncLog.Key key) {
    return key.equals(DROPPED) ? List.of() : log.outputs(key).stream().map(Line::parse).toList();
  }

  /** Whether the file has all the lines that the log lists. */
  synchronized boolean isWhole(SyncLog.Key key) {
    return lines(key).stream().allMatch(line -> present.containsKey(line.hash));
  }

  synchronized Optional<ByteBuffer> read(Line line) {
    Stretch stretch = present.get(line.hash);
    if (stretch == null) {
      return Optional.empty();
    }
    ByteBuffer bytes = ByteBuffer.allocate(stretch.length);
    attempt(() -> channel.read(bytes, stretch.start));
    return Optional.of(bytes.flip());
  }

  void drop(SyncLog.Key key, Predicate<Line> unwanted) {
    for (Line line : lines(key)) {
      if (unwanted.test(line)) {
        log.add(DROPPED, line.hash);
        log.drop(key, line.toString());
      }
    }
  }

  void force() {
    attempt(
        () -> {
          log.force();
          channel.force(false);
        });
  }

  synchronized void close() {
    attempt(
        () -> {
          try (log;
              channel) {
            force();
            compact();
          }
        });
  }

  /** Of the lines for one place, the last counts. */
  private void compact() throws IOException {
    var wanted = new HashMap<String, Integer>();
    for (SyncLog.Key key : log.keys()) {
      var last = new HashMap<List<Object>, Line>();
      lines(key).forEach(line -> last.put(List.of(line.document, line.place), line));
      drop(key, line -> !line.equals(last.get(List.of(line.document, line.place))));
      last.values().forEach(line -> wanted.merge(line.hash, 1, Integer::sum));
    }
    List<String> dropped = log.outputs(DROPPED);
    if (dropped.isEmpty() && !repeats) {
      return;
    }
    dropped.forEach(hash -> wanted.putIfAbsent(hash, 0));
    Path draft = log.draft("lines");
    Files.deleteIfExists(draft);
    try (var fresh =
        FileChannel.open(
            draft,
            Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
            Durable.mode(draft, "rw-------"))) {
      var out = new BufferedOutputStream(Channels.newOutputStream(fresh), 1 << 16);
      scan(
          (start, line) -> {
            Integer left = wanted.computeIfPresent(hash(line), (hash, count) -> count - 1);
            if (left == null || left >= 0) {
              out.write(line);
            }
          });
      out.flush();
      fresh.force(false);
    }
    Access.set(draft, Access.of(file).mode());
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    log.forget(DROPPED);
  }

  private void note(String hash, long start, int length) {
    repeats |= present.put(hash, new Stretch(start, length)) != null;
  }

  /** Visits each whole line, and returns where the last of them ends. */
  private long scan(Visitor visitor) throws IOException {
    var line = new ByteArrayOutputStream();
    var block = new byte[1 << 16];
    long start = 0;
    try (InputStream in = Files.newInputStream(file)) {
      for (int count = in.read(block); count >= 0; count = in.read(block)) {
        int from = 0;
        for (int i = 0; i < count; i++) {
          if (block[i] == '\n') {
            line.write(block, from, i + 1 - from);
            visitor.visit(start, line.toByteArray());
            start += line.size();
            line.reset();
            from = i + 1;
          }
        }
        line.write(block, from, count - from);
      }
    }
    return start;
  }

  private static String hash(byte[] bytes) {
    return UUID.nameUUIDFromBytes(bytes).toString();
  }

  private void attempt(Work work) {
    try {
      work.run();
    } catch (IOException e) {
      throw OutageException.at("cannot write " + file, e);
    }
  }
}
