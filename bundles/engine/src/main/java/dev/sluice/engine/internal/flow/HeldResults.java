package dev.sluice.engine.internal.flow;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Futures;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** The results of one attempt, end to end in one spool until it is their turn. */
final class HeldResults implements Sink {
  /** Bounds what an unjoined split inside another may leave waiting. */
  private static final int MAX_RESULTS = 100_000;

  /** Those that are yet to be handed on. It is read once the attempt has ended. */
  final Queue<ByteStream> queue = new ArrayDeque<>(1);

  private final Spooler spooler;
  private volatile Spool spool;
  private volatile boolean closed;

  HeldResults(Spooler spooler) {
    this.spooler = spooler;
    this.spool = spooler.create();
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    Spool target = spool;
    long start = target.length();
    return ByteStreams.forEach(
            stream,
            chunk -> {
              target.append(chunk);
              return Futures.DONE;
            })
        .thenRun(
            () -> {
              if (queue.size() == MAX_RESULTS) {
                throw new StreamException("one part gives more than " + MAX_RESULTS + " streams");
              }
              Metadata metadata = Pause.withoutState(stream.metadata());
              queue.add(target.slice(start, target.length() - start).open(metadata));
            });
  }

  /** Forgets all so far. No write is under way. */
  void reset() {
    spool.close();
    queue.clear();
    spool = spooler.create();
    if (closed) {
      spool.close();
    }
  }

  @Override
  public void close() {
    closed = true;
    spool.close();
  }
}
