package dev.sluice.protocol.iota.internal.session;

import dev.sluice.api.stream.CancelledException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A turn that a lock file gives, among threads and processes. */
public final class FileTurn implements Turn {
  /** A file lock belongs to the whole process, so its threads must take turns first. */
  private static final Set<Path> TAKEN = new HashSet<>();

  private final Path file;
  private @Nullable FileChannel channel;

  private FileTurn(Path file) {
    this.file = file;
  }

  /** Waits for the lock of this name in a folder. */
  public static FileTurn take(Path folder, String name) throws IOException {
    var turn = new FileTurn(Files.createDirectories(folder).toRealPath().resolve(name + ".lock"));
    synchronized (TAKEN) {
      while (!TAKEN.add(turn.file)) {
        try {
          TAKEN.wait();
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
          throw new CancelledException("interrupted");
        }
      }
    }
    try {
      turn.channel =
          FileChannel.open(turn.file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      turn.channel.lock();
      return turn;
    } catch (IOException | RuntimeException e) {
      turn.close();
      throw e;
    }
  }

  @Override
  public void close() {
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      synchronized (TAKEN) {
        TAKEN.remove(file);
        TAKEN.notifyAll();
      }
    }
  }
}
