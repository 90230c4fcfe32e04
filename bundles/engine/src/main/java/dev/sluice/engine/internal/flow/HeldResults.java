package dev.sluice.engine.internal.flow;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** The results of one attempt, end to end until it is their turn. */
final class HeldResults implements Sink {
  /** Bounds what an unjoined split inside another may leave waiting. */
  private static final int MAX_RESULTS = 100_000;

  /** Those that are yet to be handed on. It is read once the attempt has ended. */
  final Queue<ByteStream> queue = new ArrayDeque<>(1);

  private final Spooler spooler;
  private volatile Waiting bytes;
  private volatile boolean closed;

  HeldResults(Spooler spooler) {
    this.spooler = spooler;
    this.bytes = new Waiting(spooler);
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    Waiting target = bytes;
    long start = target.length();
    return ByteStreams.forEach(stream, target::add)
        .thenRun(
            () -> {
              if (queue.size() == MAX_RESULTS) {
                throw new StreamException("one part gives more than " + MAX_RESULTS + " streams");
              }
              Metadata metadata = Pause.withoutState(stream.metadata());
              queue.add(target.from(start).open(metadata));
            });
  }

  /** Forgets all so far. No write is under way. */
  void reset() {
    bytes.close();
    queue.clear();
    bytes = new Waiting(spooler);
    if (closed) {
      bytes.close();
    }
  }

  @Override
  public void close() {
    closed = true;
    bytes.close();
  }
}
