package dev.sluice.protocol.hyprstream.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.protocol.hyprstream.Publisher;
import dev.sluice.protocol.hyprstream.StreamPayload;
import dev.sluice.protocol.hyprstream.internal.wire.Chain;
import dev.sluice.protocol.hyprstream.internal.wire.Payloads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Batches and seals payloads on the caller's thread, and hands the messages to the loop. */
final class Publication implements Publisher {
  private static final int WINDOW = 256 * 1024;

  /** About what a payload's struct takes. */
  private static final int OVERHEAD = 40;

  private final MessageLoop loop;
  private final Uplink uplink;
  private final Chain chain;
  private final boolean chunks;
  private final long batchSize;
  private final Duration batchDelay;
  private final long started = System.nanoTime();
  private final List<StreamPayload> batch = new ArrayList<>();
  private CompletableFuture<Void> room = completedFuture(null);
  private long batchBytes;
  private long windowBytes;
  private long tokens;
  private boolean timerSet;
  private boolean ended;

  Publication(MessageLoop loop, Uplink uplink, Chain chain, Options options) {
    this.loop = loop;
    this.uplink = uplink;
    this.chain = chain;
    chunks = options.get(ClientOptions.FORMAT) == ClientOptions.Format.CHUNKS;
    batchSize = options.get(ClientOptions.BATCH_SIZE);
    batchDelay = options.get(ClientOptions.BATCH_DELAY);
  }

  @Override
  public synchronized CompletableFuture<Void> send(StreamPayload payload) {
    if (ended) {
      return failedFuture(new IllegalStateException("the stream has ended"));
    }
    if (uplink.finished.isDone()) {
      return finished();
    }
    ended = payload.isLast();
    batch.add(payload);
    batchBytes += OVERHEAD + payload.streamId().length();
    if (payload instanceof StreamPayload.Token token) {
      tokens++;
      batchBytes += token.text().length();
    }
    if (chunks || ended || batchBytes >= batchSize || batchDelay.isZero()) {
      flush();
    } else if (!timerSet) {
      timerSet = true;
      loop.schedule(batchDelay, this::timeUp);
    }
    if (ended) {
      loop.execute(uplink::finish);
      return finished();
    }
    return room;
  }

  @Override
  public synchronized CompletableFuture<Void> complete() {
    long nanos = Math.max(1, System.nanoTime() - started);
    return send(
        new StreamPayload.Complete(
            "",
            tokens,
            "stop",
            Duration.ofNanos(nanos),
            (float) (tokens * 1e9 / (double) nanos),
            0,
            0));
  }

  @Override
  public CompletableFuture<Void> finished() {
    return uplink.finished.copy();
  }

  @Override
  public void close() {
    send(new StreamPayload.Failure("", "closed before the end", Payloads.CANCELLED, ""));
  }

  private synchronized void timeUp() {
    timerSet = false;
    if (!batch.isEmpty()) {
      flush();
    }
  }

  private void flush() {
    List<byte[]> frames = chunks ? chain.chunk(batch.get(0)) : chain.block(batch);
    loop.execute(() -> uplink.transmit(frames));
    windowBytes += batchBytes;
    batch.clear();
    batchBytes = 0;
    if (windowBytes >= WINDOW) {
      windowBytes = 0;
      var next = new CompletableFuture<Void>();
      room = next;
      loop.execute(() -> uplink.whenDrained(next));
    }
  }
}
