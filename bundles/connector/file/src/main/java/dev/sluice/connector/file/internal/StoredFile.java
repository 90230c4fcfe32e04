package dev.sluice.connector.file.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * A regular file in one state. It is opened for each read, so there is nothing to close.
 *
 * @param intact whether what is {@linkplain #open held open} can still be trusted
 */
record StoredFile(Path file, long length, String version, BooleanSupplier intact)
    implements Stored {

  /** The file, unless it has changed or gone since it had this stamp. */
  static Optional<Stored> stamped(Path file, Arrivals.Stamp stamp, BooleanSupplier intact) {
    try {
      Path real = file.toRealPath();
      Map<String, Object> now = stateOf(real);
      var seen =
          new Arrivals.Stamp(
              (Long) requireNonNull(now.get("size")),
              (FileTime) requireNonNull(now.get("lastModifiedTime")),
              now.get("fileKey"));
      return seen.equals(stamp)
          ? Optional.of(new StoredFile(real, stamp.size(), versionOf(now), intact))
          : Optional.empty();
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
    try (var channel = FileChannel.open(file)) {
      ByteBuffer bytes = read(channel, position, count);
      return isCurrent() ? bytes : changed();
    } catch (IOException e) {
      throw FileErrors.reading(file.toString(), e);
    }
  }

  @Override
  public Optional<Payload> open() {
    try {
      var held = new Held(this, FileChannel.open(file));
      if (isCurrent()) {
        return Optional.of(held);
      }
      held.close();
      return Optional.empty();
    } catch (IOException leftToTheStream) {
      return Optional.empty();
    }
  }

  private record Held(StoredFile stored, FileChannel channel) implements Payload {
    @Override
    public long length() {
      return stored.length;
    }

    @Override
    public ByteBuffer read(long position, int most) {
      try {
        ByteBuffer bytes =
            stored.read(channel, position, (int) Math.min(most, length() - position));
        return stored.intact.getAsBoolean() ? bytes : stored.changed();
      } catch (ClosedChannelException e) {
        throw new CancelledException("the file was given up");
      } catch (IOException e) {
        throw FileErrors.reading(stored.file.toString(), e);
      }
    }

    @Override
    public void close() {
      try {
        channel.close();
      } catch (IOException nothingIsLost) {
        // It was only read.
      }
    }
  }

  private ByteBuffer read(FileChannel channel, long position, int count) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(count);
    while (bytes.hasRemaining()) {
      if (channel.read(bytes, position + bytes.position()) < 0) {
        return changed();
      }
    }
    return bytes.flip();
  }

  private boolean isCurrent() {
    try {
      return version.equals(versionOf(stateOf(file)));
    } catch (IOException gone) {
      return false;
    }
  }

  private ByteBuffer changed() {
    throw new StreamException(file + " changed while it was being read");
  }

  /** The inode's change time shows a rewrite that has put the size and the date back. */
  private static String versionOf(Map<String, Object> state) {
    Object changed = state.get("ctime");
    return "["
        + (changed == null ? "" : changed + ", ")
        + state.get("lastModifiedTime")
        + ", "
        + state.get("size")
        + "]";
  }

  private static Map<String, Object> stateOf(Path file) throws IOException {
    boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
    return Files.readAttributes(
        file, unix ? "unix:size,lastModifiedTime,fileKey,ctime" : "size,lastModifiedTime,fileKey");
  }
}
