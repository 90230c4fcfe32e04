package dev.sluice.connector.file.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.kit.Futures;
import dev.sluice.kit.Signals;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads a file or stdin a chunk or two ahead of the reader, and holds no thread while it waits. */
final class FileStreams {
  private static final long UNKNOWN = -1;

  /** A larger file is read only when asked, since it may be skipped, or be read where it lies. */
  private static final long EAGER_BYTES = 64 * 1024;

  private static final Duration SIGNAL_WAIT = Duration.ofMillis(100);

  private final StreamPipe pipe;
  private final Callable<InputStream> opener;
  private final long length;

  /** Whether another process writes it, and might die. */
  private final boolean piped;

  private volatile @Nullable InputStream in;
  private byte @Nullable [] work;
  private long position;

  private FileStreams(Metadata metadata, Callable<InputStream> opener, boolean piped) {
    this.piped = piped;
    this.pipe = new StreamPipe(metadata, 2L * ByteStream.CREDIT);
    this.opener = opener;
    this.length = metadata.length().orElse(UNKNOWN);
    pipe.cancelled().thenRun(() -> Async.blocking(this::close));
  }

  static ByteStream stdin() {
    return new FileStreams(
            Metadata.named("stdin"), () -> System.in, !Files.isRegularFile(Path.of("/dev/stdin")))
        .start("standard input", () -> true);
  }

  /** Blocks to open the file. Whatever is wrong with it fails the stream. */
  static ByteStream open(Path file, String name) {
    return open(file, name, () -> true);
  }

  /** The same, for a stream that completes only if the file is still {@code unchanged} by then. */
  static ByteStream open(Path file, String name, BooleanSupplier unchanged) {
    Metadata metadata = Metadata.named(name).withContentType(ContentTypes.of(name));
    if (!Files.isRegularFile(file)) {
      // Opening a FIFO waits for its writer.
      return new FileStreams(metadata, () -> Files.newInputStream(file), true)
          .start(file.toString(), unchanged);
    }
    try {
      // Zero for files such as those in /proc, too. Such a file has no length, but is not live.
      BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
      Arrivals.Stamp stamp = Arrivals.Stamp.of(found);
      long size = stamp.size();
      Metadata described =
          Traits.describe(
              size > 0 ? metadata.withLength(size) : metadata.withLength(0).withoutLength(),
              file,
              found);
      InputStream in = Files.newInputStream(file);
      var reader = new FileStreams(described, () -> in, false);
      reader.in = in;
      BooleanSupplier intact = () -> unchanged.getAsBoolean() && !isOverwritten(file, stamp);
      return ByteStreams.storedAt(
          size > EAGER_BYTES
              ? reader.startWhenRead(file.toString(), intact)
              : reader.start(file.toString(), intact),
          () -> StoredFile.stamped(file, stamp, intact));
    } catch (IOException e) {
      var failed = new StreamPipe(metadata, 1);
      failed.fail(FileErrors.reading(file.toString(), e));
      return failed.stream();
    }
  }

  /** A file that has grown is taken for a log. One that was replaced is still open as it was. */
  private static boolean isOverwritten(Path file, Arrivals.Stamp before) {
    try {
      var now = Arrivals.Stamp.of(Files.readAttributes(file, BasicFileAttributes.class));
      return before.size() > 0
          && Objects.equals(now.identity(), before.identity())
          && now.size() <= before.size()
          && !now.modified().equals(before.modified());
    } catch (IOException gone) {
      return false;
    }
  }

  private ByteStream startWhenRead(String label, BooleanSupplier unchanged) {
    return new ForwardingStream(pipe.stream()) {
      private boolean started;

      @Override
      public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
        if (!started) {
          started = true;
          start(label, unchanged);
        }
        return inner.read(credit);
      }
    };
  }

  private ByteStream start(String label, BooleanSupplier unchanged) {
    Async.repeat(() -> Async.blocking(this::pump).thenCompose(Function.identity()))
        .thenCompose(unused -> piped ? Async.after(SIGNAL_WAIT) : Futures.DONE)
        .whenComplete(
            (unused, failure) -> {
              close();
              if (piped && Signals.isStopping()) {
                // The signal may be what has ended the writer.
                pipe.fail(FileErrors.reading(label, new CancelledException("interrupted")));
              } else if (failure == null && unchanged.getAsBoolean()) {
                pipe.complete();
              } else if (failure == null) {
                pipe.fail(new StreamException(label + " changed while it was being read"));
              } else {
                pipe.fail(FileErrors.reading(label, failure));
              }
            });
    return pipe.stream();
  }

  /** Stays on this thread while the pipe has room, and yields whether more is to come. */
  private CompletableFuture<Boolean> pump() throws Exception {
    InputStream open = in == null ? opener.call() : in;
    in = open;
    while (true) {
      byte[] chunk = length == UNKNOWN ? readWhatIsThere(open) : readUpToLength(open);
      if (chunk.length == 0) {
        return completedFuture(false);
      }
      CompletableFuture<Void> room = pipe.write(ByteBuffer.wrap(chunk));
      if (!room.isDone() || room.isCompletedExceptionally()) {
        return room.thenApply(unused -> true);
      }
    }
  }

  private byte[] readWhatIsThere(InputStream open) throws IOException {
    if (work == null) {
      work = new byte[ByteStream.CREDIT];
    }
    return Arrays.copyOf(work, Math.max(0, open.read(work)));
  }

  private byte[] readUpToLength(InputStream open) throws IOException {
    var chunk = new byte[(int) Math.min(ByteStream.CREDIT, length - position)];
    if (open.readNBytes(chunk, 0, chunk.length) < chunk.length) {
      throw new IOException("it shrank while it was being read");
    }
    position += chunk.length;
    return chunk;
  }

  /** Also ends a read that is waiting on a FIFO. Tells whether it went well. */
  private boolean close() {
    InputStream open = in;
    try {
      if (open != null && open != System.in) {
        open.close();
      }
      return true;
    } catch (IOException nothingIsLost) {
      return false;
    }
  }
}
