package dev.sluice.engine.internal.resume;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * The results of the parts that have ended, end to end in a file. One reader of a split adds to it.
 * Results that a join is to get again each follow their metadata and length. Those that are the
 * output as they stand do not, so that a sink can take the file itself.
 */
final class KeptResults implements Stored, Payload {
  private final Path file;
  private final FileChannel channel;
  private final long earlier;
  private volatile long length;
  private long replayed;

  /** Keeps so many bytes of what an earlier run has left. */
  KeptResults(Path file, long earlier) throws IOException {
    this.file = file;
    this.earlier = earlier;
    this.length = earlier;
    Path folder = requireNonNull(file.getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    if (earlier == 0) {
      // Never emptied, since a finished one may be linked as an output.
      Files.deleteIfExists(file);
    }
    boolean posix = file.getFileSystem().supportedFileAttributeViews().contains("posix");
    FileAttribute<?>[] secret =
        posix
            ? new FileAttribute<?>[] {
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"))
            }
            : new FileAttribute<?>[0];
    channel = FileChannel.open(file, Set.of(CREATE, READ, WRITE), secret);
    channel.truncate(earlier).position(earlier);
  }

  /** Adds the bare bytes of each result. */
  CompletableFuture<Void> addAll(Parts results) {
    return Async.repeat(
        () ->
            results
                .next()
                .thenCompose(
                    result ->
                        result.isEmpty()
                            ? completedFuture(false)
                            : add(result.get()).thenApply(unused -> true)));
  }

  /** The results of earlier runs, and then the {@code live} ones, which it adds. */
  Parts replayThenKeep(Parts live) {
    return new Parts() {
      @Override
      public CompletableFuture<Optional<ByteStream>> next() {
        return Async.attempt(
            () ->
                replayed < earlier
                    ? completedFuture(Optional.of(replay()))
                    : live.next()
                        .thenCompose(
                            result ->
                                result.isEmpty()
                                    ? completedFuture(result)
                                    : addFramed(result.get()).thenApply(Optional::of)));
      }

      @Override
      public void cancel(Throwable reason) {
        live.cancel(reason);
      }
    };
  }

  private CompletableFuture<Void> add(ByteStream result) {
    return ByteStreams.forEach(
        result,
        chunk -> {
          write(chunk);
          return completedFuture(null);
        });
  }

  /** Adds a result so that {@link #replay} can give it again, and gives it back. */
  private CompletableFuture<ByteStream> addFramed(ByteStream result) {
    Metadata metadata = result.metadata();
    long size = metadata.length().orElseThrow();
    var described = new ByteArrayOutputStream();
    try {
      Texts.write(new DataOutputStream(described), metadata);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    write(
        ByteBuffer.allocate(Integer.BYTES + Long.BYTES + described.size())
            .putInt(described.size())
            .putLong(size)
            .put(described.toByteArray())
            .flip());
    long start = length;
    return add(result).thenApply(unused -> slice(start, size).open(metadata));
  }

  /** The next of the results that earlier runs have added. */
  private ByteStream replay() {
    ByteBuffer head = read(replayed, Integer.BYTES + Long.BYTES);
    byte[] described = read(replayed + head.limit(), head.getInt()).array();
    long start = replayed + head.limit() + described.length;
    replayed = start + head.getLong();
    try {
      Metadata metadata =
          Texts.readMetadata(new DataInputStream(new ByteArrayInputStream(described)));
      return slice(start, replayed - start).open(metadata);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public String location() {
    return file.toUri().toString();
  }

  @Override
  public String version() {
    return Long.toString(length);
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public ByteBuffer read(long position, int count) {
    ByteBuffer bytes = ByteBuffer.allocate(count);
    try {
      while (bytes.hasRemaining()) {
        if (channel.read(bytes, position + bytes.position()) < 0) {
          throw new IOException("it is too short");
        }
      }
      return bytes.flip();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public Optional<Path> finishedFile() {
    return Optional.of(file);
  }

  void force() throws IOException {
    channel.force(false);
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private void write(ByteBuffer bytes) {
    try {
      while (bytes.hasRemaining()) {
        channel.write(bytes);
      }
      length = channel.position();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** The usual cause is a full disk, which may pass. */
  private StreamException failure(IOException cause) {
    return OutageException.at("cannot keep the job's results in " + file, cause);
  }
}
