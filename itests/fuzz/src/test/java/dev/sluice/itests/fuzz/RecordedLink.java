package dev.sluice.itests.fuzz;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkStream;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * A link that writes down what is sent on it, as {@code stream | length:2 | bytes}, and can play
 * that back.
 */
final class RecordedLink implements Link {
  private static final int FIN = 0x80;
  private static final int RESET = 0x40;
  private static final int WAIT = 0x20;

  final ByteArrayOutputStream record = new ByteArrayOutputStream();

  private final Timeline time;
  private final Map<Integer, LinkStream.Handler> streams = new HashMap<>();
  private final Set<Integer> ended = new HashSet<>();
  private int lastStream;
  private boolean closed;

  RecordedLink(Timeline time) {
    this.time = time;
  }

  /** Stream 0 is the two-way one. */
  void play(ByteBuffer events, Link.Handler handler) {
    while (events.remaining() >= 3 && !closed) {
      int flags = events.get();
      int id = flags & 0x1F;
      ByteBuffer data = ByteStreams.take(events, events.getShort() & 0xFFFF);
      if (!ended.contains(id)) {
        LinkStream.Handler stream =
            streams.computeIfAbsent(id, key -> handler.onStream(stream(id), id == 0));
        if (data.hasRemaining()) {
          stream.onData(data);
        }
        if ((flags & (FIN | RESET)) != 0 && !closed) {
          ended.add(id);
          if ((flags & FIN) != 0) {
            stream.onEnd();
          } else {
            stream.onReset(1);
          }
        }
      }
      time.pass((flags & WAIT) != 0 ? 5000 : 10);
    }
  }

  @Override
  public void execute(Runnable task) {
    time.execute(task);
  }

  @Override
  public void schedule(Runnable task, Duration delay) {
    time.after(
        delay,
        () -> {
          if (!closed) {
            task.run();
          }
        });
  }

  @Override
  public HostPort remoteAddress() {
    return new HostPort("127.0.0.1", 1);
  }

  @Override
  public Optional<String> peerIdentity() {
    return Optional.of("peer");
  }

  @Override
  public LinkStream openOneWay() {
    return stream(++lastStream);
  }

  @Override
  public LinkStream openTwoWay(LinkStream.Handler handler) {
    streams.put(0, handler);
    return stream(0);
  }

  @Override
  public void close(int code, String why) {
    closed = true;
  }

  private LinkStream stream(int id) {
    return new LinkStream() {
      @Override
      public CompletableFuture<Void> write(boolean last, ByteBuffer... buffers) {
        int length = Stream.of(buffers).mapToInt(ByteBuffer::remaining).sum();
        record.writeBytes(
            new byte[] {(byte) (last ? id | FIN : id), (byte) (length >> 8), (byte) length});
        Stream.of(buffers).map(ByteStreams::toArray).forEach(record::writeBytes);
        return completedFuture(null);
      }

      @Override
      public void reset(int code) {
        record.writeBytes(new byte[] {(byte) (id | RESET), 0, 0});
      }

      @Override
      public void stop(int code) {}
    };
  }
}
