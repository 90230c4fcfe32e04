package dev.sluice.engine.internal.flow;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The results of one attempt, end to end until it is their turn. */
final class HeldResults implements Sink {
  /** Bounds what an unjoined split inside another may leave waiting. */
  private static final int MAX_RESULTS = 100_000;

  private static final int LONG_ATTRIBUTE = 1024;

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
              queue.add(hold(target.from(start), metadata, target));
            });
  }

  /** A long attribute, such as an embedding, waits in the spool too. */
  private ByteStream hold(Payload result, Metadata metadata, Waiting room) {
    for (Map.Entry<String, String> attribute : metadata.attributes().entrySet()) {
      if (attribute.getValue().length() > LONG_ATTRIBUTE && !queue.isEmpty()) {
        String key = attribute.getKey();
        long start = room.length();
        room.add(ByteBuffer.wrap(attribute.getValue().getBytes(UTF_8)));
        Payload value = room.from(start);
        return withLater(hold(result, metadata.withoutAttribute(key), room), key, value);
      }
    }
    return result.open(metadata);
  }

  private static ByteStream withLater(ByteStream result, String key, Payload value) {
    return new ForwardingStream(result) {
      private volatile @Nullable String read;

      @Override
      protected Metadata describe(Metadata given) {
        String text = read;
        if (text == null) {
          text =
              new String(
                  Async.await(ByteStreams.readAll(value.open(given), Integer.MAX_VALUE)), UTF_8);
          read = text;
        }
        return given.withAttribute(key, text);
      }
    };
  }

  long length() {
    return bytes.length();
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
