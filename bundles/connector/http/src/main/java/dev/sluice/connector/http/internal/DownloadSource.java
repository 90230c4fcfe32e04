package dev.sluice.connector.http.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.CancelledException;
import java.util.concurrent.CompletableFuture;

/** A source of one download. */
final class DownloadSource implements Source {
  private final Download download;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();

  DownloadSource(Download download) {
    this.download = download;
  }

  @Override
  public boolean yieldsMany() {
    return false;
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    CompletableFuture<ByteStream> opening = download.open();
    closed.thenRun(
        () -> {
          if (!opening.isDone()) {
            download.cancel(new CancelledException("the source was closed"));
          }
        });
    return opening
        // The sink knows of a stream's failure already.
        .thenCompose(stream -> downstream.write(stream).exceptionally(known -> null))
        .exceptionallyCompose(
            failure -> closed.isDone() ? completedFuture(null) : failedFuture(failure));
  }

  @Override
  public void close() {
    closed.complete(null);
  }
}
