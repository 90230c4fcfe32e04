package dev.sluice.connector.file.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.concurrent.CompletableFuture;

/** Has the disk write a long file while it is still being made, so that its last sync is short. */
final class WriteBehind extends FilterOutputStream {
  private static final long STRIDE = 16 << 20;

  private final FileChannel file;
  private CompletableFuture<?> syncing = completedFuture(null);
  private long unsynced;

  WriteBehind(FileChannel file) {
    super(Channels.newOutputStream(file));
    this.file = file;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    out.write(bytes, offset, length);
    unsynced += length;
    if (unsynced >= STRIDE && syncing.isDone()) {
      Async.await(syncing);
      unsynced = 0;
      syncing =
          Async.blocking(
              () -> {
                file.force(false);
                return file;
              });
    }
  }

  /** The kernel reports a failed write to one sync only, so an earlier one's failure counts too. */
  void sync() throws IOException {
    Async.await(syncing);
    file.force(true);
  }
}
