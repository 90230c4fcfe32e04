package dev.sluice.engine.internal.resume;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.sluice.api.plugin.ConfigurationException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.CRC32;

/**
 * A file of records that only grows, and that one job has locked. It starts with a magic number and
 * the format's version. Each record follows its length and CRC-32, so a torn end is found and
 * dropped.
 */
final class JournalFile implements Closeable {
  private static final int MAGIC = 0x534C4A4E;
  private static final int VERSION = 1;
  private static final int HEAD = 2 * Integer.BYTES;

  /** Closing a second channel to a file would drop this process's lock on it. */
  private static final Set<Path> OPEN = ConcurrentHashMap.newKeySet();

  interface Writer {
    void writeTo(DataOutputStream out) throws IOException;
  }

  private final Path path;
  private final FileChannel channel;
  private long end = HEAD;

  private JournalFile(Path path, FileChannel channel) {
    this.path = path;
    this.channel = channel;
  }

  /** Opens or makes the file, unless another job has it. */
  static Optional<JournalFile> lock(Path path) throws IOException {
    if (!OPEN.add(path)) {
      return Optional.empty();
    }
    JournalFile file = null;
    try {
      file = new JournalFile(path, FileChannel.open(path, CREATE, READ, WRITE));
      if (file.channel.tryLock() == null) {
        file.close();
        return Optional.empty();
      }
      file.checkVersion();
      return Optional.of(file);
    } catch (IOException | RuntimeException e) {
      OPEN.remove(path);
      if (file != null) {
        file.close();
      }
      throw e;
    }
  }

  /** The next record, or nothing after the last whole one. */
  Optional<DataInputStream> next() throws IOException {
    ByteBuffer head = read(end, HEAD);
    int length = head.remaining() < HEAD ? 0 : head.getInt();
    if (length > 0 && length <= channel.size() - end - HEAD) {
      byte[] bytes = read(end + HEAD, length).array();
      if (checksum(bytes) == head.getInt()) {
        end += HEAD + length;
        return Optional.of(new DataInputStream(new ByteArrayInputStream(bytes)));
      }
    }
    channel.truncate(end);
    return Optional.empty();
  }

  /** Adds a record after those that have been read or added. */
  void append(Writer writer) throws IOException {
    var buffer = new ByteArrayOutputStream();
    writer.writeTo(new DataOutputStream(buffer));
    byte[] bytes = buffer.toByteArray();
    write(
        ByteBuffer.allocate(HEAD + bytes.length)
            .putInt(bytes.length)
            .putInt(checksum(bytes))
            .put(bytes)
            .flip(),
        end);
    end += HEAD + bytes.length;
  }

  void clear() throws IOException {
    end = HEAD;
    channel.truncate(end);
  }

  void force() throws IOException {
    channel.force(false);
  }

  void delete() throws IOException {
    Files.deleteIfExists(path);
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      OPEN.remove(path);
    }
  }

  private void checkVersion() throws IOException {
    ByteBuffer head = read(0, HEAD);
    if (head.remaining() < HEAD || head.getInt() != MAGIC) {
      channel.truncate(0);
      write(ByteBuffer.allocate(HEAD).putInt(MAGIC).putInt(VERSION).flip(), 0);
    } else if (head.getInt() != VERSION) {
      throw new ConfigurationException(
          "the journal " + path + " was written by a later Sluice; delete it to start afresh");
    }
  }

  private ByteBuffer read(long position, int most) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(most);
    int count = 0;
    while (bytes.hasRemaining() && count >= 0) {
      count = channel.read(bytes, position + bytes.position());
    }
    return bytes.flip();
  }

  private void write(ByteBuffer bytes, long position) throws IOException {
    while (bytes.hasRemaining()) {
      channel.write(bytes, position + bytes.position());
    }
  }

  private static int checksum(byte[] bytes) {
    var crc = new CRC32();
    crc.update(bytes);
    return (int) crc.getValue();
  }
}
