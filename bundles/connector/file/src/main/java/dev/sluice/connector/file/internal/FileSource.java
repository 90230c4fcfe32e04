package dev.sluice.connector.file.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/** Hands the streams that are there at its start to a sink, in order and a few at a time. */
final class FileSource implements Source {
  static final int UNDER_WAY = 16;

  /** Small files spend their time waiting for the disk, which syncs many as quickly as one. */
  static final int SMALL_UNDER_WAY = 64;

  private static final long SMALL = 64 * 1024;

  /** A stream that is yet to be opened, which may block. */
  record Item(long size, Supplier<ByteStream> opener) {
    private int share() {
      return size <= SMALL ? 1 : SMALL_UNDER_WAY / UNDER_WAY;
    }
  }

  /** Finds the streams, and may block. */
  interface Listing {
    List<Item> list(Omissions leftOut) throws IOException;
  }

  private final boolean many;
  private final Listing listing;
  private final Omissions omissions = new Omissions();
  private final Semaphore room = new Semaphore(SMALL_UNDER_WAY);
  private volatile OptionalLong count = OptionalLong.empty();
  private volatile boolean closed;

  FileSource(boolean many, Listing listing) {
    this.many = many;
    this.listing = listing;
  }

  static FileSource of(Supplier<ByteStream> only) {
    return new FileSource(false, leftOut -> List.of(new Item(0, only)));
  }

  @Override
  public boolean yieldsMany() {
    return many;
  }

  @Override
  public boolean acknowledges() {
    return false;
  }

  @Override
  public OptionalLong count() {
    return count;
  }

  @Override
  public List<Omission> omissions() {
    return omissions.list();
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    return Async.blocking(() -> deliverAll(downstream)).thenCompose(Async::all);
  }

  @Override
  public void close() {
    closed = true;
  }

  /** Returns once the last has started, with those that are under way. */
  private List<CompletableFuture<?>> deliverAll(Sink downstream)
      throws IOException, InterruptedException {
    var underWay = new ArrayList<CompletableFuture<?>>();
    List<Item> items = listing.list(omissions);
    count = OptionalLong.of(items.size());
    for (Item item : items) {
      room.acquire(item.share());
      if (closed) {
        break;
      }
      ByteStream stream = item.opener().get();
      CompletableFuture<?> outcome =
          Async.attempt(() -> downstream.write(stream))
              .whenComplete(ByteStreams.cancelOnFailure(stream))
              .exceptionally(knownToTheSink -> null);
      underWay.removeIf(CompletableFuture::isDone);
      underWay.add(outcome.thenRun(() -> room.release(item.share())));
    }
    return underWay;
  }
}
