package dev.sluice.connector.file.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Writes to what cannot be renamed, such as stdout or a FIFO: one stream after another. */
final class InPlaceSink implements Sink {
  private final String label;
  private final Callable<OutputStream> opener;
  private final boolean owner;
  private volatile @Nullable OutputStream out;
  private final AtomicReference<CompletableFuture<Void>> lastTurn =
      new AtomicReference<>(completedFuture(null));

  private InPlaceSink(String label, Callable<OutputStream> opener, boolean owner) {
    this.label = label;
    this.opener = opener;
    this.owner = owner;
  }

  static InPlaceSink keptOpen(String label, OutputStream out) {
    return new InPlaceSink(label, () -> out, false);
  }

  /** Opens the path for the first stream, since opening a FIFO waits for its reader. */
  static InPlaceSink of(Path path) {
    return new InPlaceSink(
        path.toString(), () -> Files.newOutputStream(path, StandardOpenOption.APPEND), true);
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    var turn = new CompletableFuture<Void>();
    return lastTurn
        .getAndSet(turn)
        .thenCompose(unused -> Copy.attempt(label, this::open))
        .thenCompose(open -> Copy.all(stream, open, label))
        .whenComplete(
            (unused, failure) -> {
              turn.complete(null);
              if (failure != null) {
                stream.cancel(StreamException.unwrap(failure));
              }
            })
        .copy();
  }

  @Override
  public void close() {
    try {
      if (owner && out != null) {
        out.close();
      }
    } catch (IOException e) {
      throw FileErrors.writing(label, e);
    }
  }

  private OutputStream open() throws Exception {
    OutputStream open = out == null ? opener.call() : out;
    out = open;
    return open;
  }
}
