package dev.sluice.kit.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.WorkFiles;
import java.io.BufferedInputStream;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What each file of each source has given to a sink that has no database. It is a text file that
 * grows by a line for each change, and one process at a time has it open. Calls block.
 *
 * <p>After the line {@code sluice-sync 1}, each has four fields between tabs, escaped as in a URL:
 * a verb, a source, a file and a value. A line that a crash has cut short does not count.
 */
public final class SyncLog implements Closeable {
  private static final String HEADER = "sluice-sync 1";

  /** A file of a source. */
  public record Key(String source, String file) {}

  private static final class Entry {
    final Set<String> outputs = new LinkedHashSet<>(2);
    String state = Mirror.UNFINISHED;
  }

  private final Path path;
  private final Map<Key, Entry> entries = new LinkedHashMap<>();
  private final FileChannel channel;
  private boolean changed;

  /** Opens the log of what has this name in a folder, or of the folder itself for no name. */
  public SyncLog(Path folder, String name) throws IOException {
    String id = UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString().substring(0, 18);
    this.path = folder.resolve(WorkFiles.name(id, "sync"));
    Object before = Files.exists(path) ? identity() : null;
    this.channel = lock(path, Set.of(CREATE, READ, WRITE));
    try {
      if (before != null && !before.equals(identity())) {
        throw busy(path);
      }
      replay();
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  public synchronized List<Key> keys() {
    return List.copyOf(entries.keySet());
  }

  /** The state of each file of one source. */
  public synchronized Map<String, String> states(String source) {
    var states = new HashMap<String, String>();
    entries.forEach(
        (key, entry) -> {
          if (key.source.equals(source)) {
            states.put(key.file, entry.state);
          }
        });
    return states;
  }

  /** In the order in which they were last added. */
  public synchronized List<String> outputs(Key key) {
    return entries.containsKey(key) ? List.copyOf(entries.get(key).outputs) : List.of();
  }

  /** Notes an output. That must come before it is written. */
  public void add(Key key, String output) {
    append("add", key, output);
  }

  public void drop(Key key, String output) {
    append("drop", key, output);
  }

  public void setState(Key key, String state) {
    append("state", key, state);
  }

  public void forget(Key key) {
    append("forget", key, "");
  }

  /** A hidden name beside the log, for a file of this kind that its holder is writing anew. */
  public Path draft(String kind) {
    return path.resolveSibling(path.getFileName() + kind);
  }

  public synchronized void force() throws IOException {
    channel.force(false);
  }

  /** Leaves only the lines that still count. */
  @Override
  public synchronized void close() throws IOException {
    try (FileChannel held = channel) {
      if (changed && held.isOpen()) {
        rewrite();
      }
    }
  }

  private synchronized void append(String verb, Key key, String value) {
    try {
      write(channel, line(verb, key, value));
    } catch (IOException e) {
      throw OutageException.at("cannot write " + path, e);
    }
    apply(verb, key, value);
    changed = true;
  }

  private void apply(String verb, Key key, String value) {
    Entry entry = entries.computeIfAbsent(key, first -> new Entry());
    switch (verb) {
      case "add" -> {
        entry.outputs.remove(value);
        entry.outputs.add(value);
      }
      case "drop" -> entry.outputs.remove(value);
      case "state" -> entry.state = value;
      case "forget" -> entries.remove(key);
      default -> throw new IllegalArgumentException(verb);
    }
  }

  private void replay() throws IOException {
    var in = new BufferedInputStream(Channels.newInputStream(channel));
    var line = new StringBuilder();
    long whole = 0;
    for (int one = in.read(); one >= 0; one = in.read()) {
      if (one != '\n') {
        line.append((char) one);
        continue;
      }
      if (whole == 0 && !HEADER.contentEquals(line)) {
        throw new StreamException(path + " was made by a later Sluice, or by another program");
      } else if (whole > 0) {
        read(line.toString().split("\t", -1));
      }
      whole += line.length() + 1;
      line.setLength(0);
    }
    channel.truncate(whole).position(whole);
    if (whole == 0) {
      write(channel, HEADER + "\n");
    }
  }

  private void read(String[] fields) {
    try {
      if (fields.length != 4) {
        throw new IllegalArgumentException();
      }
      apply(
          fields[0],
          new Key(
              URLDecoder.decode(fields[1], UTF_8).intern(), URLDecoder.decode(fields[2], UTF_8)),
          URLDecoder.decode(fields[3], UTF_8));
    } catch (IllegalArgumentException e) {
      throw new StreamException(path + " is damaged; remove it together with the output", e);
    }
  }

  private void rewrite() throws IOException {
    Path draft = draft("log");
    try (FileChannel fresh = lock(draft, Set.of(CREATE, TRUNCATE_EXISTING, WRITE))) {
      var out = new BufferedWriter(Channels.newWriter(fresh, UTF_8));
      out.write(HEADER + "\n");
      for (Map.Entry<Key, Entry> file : entries.entrySet()) {
        for (String output : file.getValue().outputs) {
          out.write(line("add", file.getKey(), output));
        }
        out.write(line("state", file.getKey(), file.getValue().state));
      }
      out.flush();
      fresh.force(false);
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  private Object identity() throws IOException {
    return String.valueOf(Files.readAttributes(path, BasicFileAttributes.class).fileKey());
  }

  private static String line(String verb, Key key, String value) {
    return Stream.of(verb, key.source, key.file, value)
        .map(field -> URLEncoder.encode(field, UTF_8))
        .collect(Collectors.joining("\t", "", "\n"));
  }

  private static void write(FileChannel channel, String text) throws IOException {
    long start = channel.position();
    try {
      for (ByteBuffer rest = UTF_8.encode(text); rest.hasRemaining(); ) {
        channel.write(rest);
      }
    } catch (IOException full) {
      channel.truncate(start);
      throw full;
    }
  }

  private static FileChannel lock(Path file, Set<StandardOpenOption> how) throws IOException {
    FileChannel channel = FileChannel.open(file, how, Durable.mode(file, "rw-------"));
    try {
      if (channel.tryLock() != null) {
        return channel;
      }
    } catch (OverlappingFileLockException heldHere) {
      // The same as if another process had it.
    }
    channel.close();
    throw busy(file);
  }

  private static OutageException busy(Path file) {
    return new OutageException("another job is writing to this sink in " + file.getParent(), null);
  }
}
