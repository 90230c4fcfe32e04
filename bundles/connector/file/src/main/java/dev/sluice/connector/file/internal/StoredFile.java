package dev.sluice.connector.file.internal;

import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.TreeMap;

/** A regular file in one state. It is opened for each read, so there is nothing to close. */
record StoredFile(Path file, long length, String version) implements Stored {
  /** The file as it is now. */
  static StoredFile of(Path file) throws IOException {
    Path real = file.toRealPath();
    return new StoredFile(real, Files.size(real), versionOf(real));
  }

  /** The file, unless it has changed or gone since it had this stamp. */
  static Optional<Stored> stamped(Path file, Arrivals.Stamp stamp) {
    try {
      StoredFile now = of(file);
      return new Arrivals.Arrival(file, stamp).isUnchanged() ? Optional.of(now) : Optional.empty();
    } catch (IOException gone) {
      return Optional.empty();
    }
  }

  @Override
  public String location() {
    return file.toUri().toString();
  }

  @Override
  public ByteBuffer read(long position, int count) {
    ByteBuffer bytes = ByteBuffer.allocate(count);
    try (var channel = FileChannel.open(file)) {
      int read = 0;
      while (bytes.hasRemaining() && read >= 0) {
        read = channel.read(bytes, position + bytes.position());
      }
      if (bytes.hasRemaining() || !version.equals(versionOf(file))) {
        throw new StreamException(file + " changed while it was being read");
      }
      return bytes.flip();
    } catch (IOException e) {
      throw FileErrors.reading(file.toString(), e);
    }
  }

  /** The inode's change time shows a rewrite that has put the size and the date back. */
  private static String versionOf(Path file) throws IOException {
    boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
    String names = unix ? "unix:size,lastModifiedTime,ctime" : "size,lastModifiedTime";
    return new TreeMap<>(Files.readAttributes(file, names)).values().toString();
  }
}
