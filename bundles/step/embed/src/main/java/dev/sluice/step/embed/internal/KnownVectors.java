package dev.sluice.step.embed.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.file.Durable;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Optional;
import java.util.Set;
import java.util.zip.CRC32C;

/**
 * The vectors of the latest texts, in a file, so that the model reads a text once.
 *
 * <p>The file holds the number of the last record written, a hash table of record numbers, and a
 * ring of records: a text's digest, its vector, and a checksum of both. Each record proves itself,
 * so the file needs no lock and no flush, even in a home that several machines share. What a race
 * or a crash spoils is only not found. Calls block.
 */
final class KnownVectors {
  /** The number changes with the layout, and with the vector that a text gets. */
  static final String FILE = "vectors-1.cache";

  static final int CAPACITY = 250_000;

  private static final int BUCKET = 4 * Integer.BYTES;
  private static final int DIGEST = 32;
  private static final int CHECKED = DIGEST + MiniLm.SIZE * Float.BYTES;
  private static final int RECORD = CHECKED + Integer.BYTES;

  private final Path file;
  private final int capacity;
  private boolean warned;

  KnownVectors(Path file, int capacity) {
    this.file = file;
    this.capacity = capacity;
  }

  synchronized Optional<float[]> find(String text) {
    ByteBuffer digest = digest(text);
    try (FileChannel channel = open()) {
      ByteBuffer numbers = read(channel, bucketOf(digest), BUCKET);
      while (numbers.hasRemaining()) {
        int number = numbers.getInt();
        if (number < 1 || number > capacity) {
          continue;
        }
        ByteBuffer record = read(channel, placeOf(number), RECORD);
        if (record.slice(0, DIGEST).equals(digest) && record.getInt(CHECKED) == checksum(record)) {
          var vector = new float[MiniLm.SIZE];
          record.position(DIGEST).asFloatBuffer().get(vector);
          return Optional.of(vector);
        }
      }
    } catch (IOException e) {
      warn(e);
    }
    return Optional.empty();
  }

  synchronized void keep(String text, float[] vector) {
    ByteBuffer digest = digest(text);
    ByteBuffer record = ByteBuffer.allocate(RECORD).put(digest.duplicate());
    record.asFloatBuffer().put(vector);
    record.putInt(CHECKED, checksum(record));
    try (FileChannel channel = open()) {
      int number = Math.floorMod(read(channel, 0, Integer.BYTES).getInt(), capacity) + 1;
      write(channel, 0, ByteBuffer.allocate(Integer.BYTES).putInt(number));
      write(channel, placeOf(number), record);
      ByteBuffer older = read(channel, bucketOf(digest), BUCKET - Integer.BYTES);
      write(channel, bucketOf(digest), ByteBuffer.allocate(BUCKET).putInt(number).put(older));
    } catch (IOException e) {
      warn(e);
    }
  }

  private long bucketOf(ByteBuffer digest) {
    return BUCKET * (1L + Math.floorMod(digest.getLong(0), 2 * capacity));
  }

  private long placeOf(int number) {
    return BUCKET * (1L + 2L * capacity) + RECORD * (number - 1L);
  }

  /** What has never been written reads as zeros. */
  private static ByteBuffer read(FileChannel channel, long position, int length)
      throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    channel.read(bytes, position);
    return bytes.clear();
  }

  private static void write(FileChannel channel, long position, ByteBuffer bytes)
      throws IOException {
    channel.write(bytes.clear(), position);
  }

  /** For each call anew, so that a file that has been deleted is gone. */
  private FileChannel open() throws IOException {
    if (Files.notExists(file)) {
      Files.createDirectories(file.toAbsolutePath().getParent());
    }
    return FileChannel.open(file, Set.of(CREATE, READ, WRITE), Durable.mode(file, "rw-------"));
  }

  /** The job goes on, since it loses only time. */
  private void warn(IOException cause) {
    if (!warned) {
      warned = true;
      System.getLogger(KnownVectors.class.getName())
          .log(Level.WARNING, "the vectors cannot be kept: " + StreamException.describe(cause));
    }
  }

  private static int checksum(ByteBuffer record) {
    var sum = new CRC32C();
    sum.update(record.slice(0, CHECKED));
    return (int) sum.getValue();
  }

  private static ByteBuffer digest(String text) {
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }
}
