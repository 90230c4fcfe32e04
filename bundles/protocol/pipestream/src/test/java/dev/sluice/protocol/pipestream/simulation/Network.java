package dev.sluice.protocol.pipestream.simulation;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.protocol.pipestream.internal.wire.GrowingBuffer;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Links in memory, on one thread. Bytes keep their order within a stream and in no other way: a
 * seeded choice picks which stream delivers next, and how much.
 */
public final class Network implements MultiplexedTransport, AutoCloseable {
  private final Random random;
  private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
  private final List<Deque<Runnable>> wires = new ArrayList<>();
  private final PriorityQueue<Timer> timers =
      new PriorityQueue<>(Comparator.comparingLong(Timer::due));
  private final Map<Integer, Function<Link, Link.Handler>> listeners = new ConcurrentHashMap<>();
  private final List<End> clients = new CopyOnWriteArrayList<>();
  private final AtomicInteger lastPort = new AtomicInteger();
  private Thread thread;
  private long now;

  /** Sees each write to a one-way stream, and may change it. */
  public volatile Consumer<byte[]> tamper = bytes -> {};

  /** The size of each write to a control stream. */
  public final List<Integer> controlWrites = new ArrayList<>();

  private record Timer(long due, Runnable task) {}

  public Network(long seed) {
    random = new Random(seed);
  }

  /** Runs in real time on a thread of its own. Otherwise the test calls {@link #step}. */
  public Network start() {
    thread = new Thread(this::loop);
    thread.start();
    return this;
  }

  private void loop() {
    long origin = System.nanoTime();
    try {
      while (true) {
        now = System.nanoTime() - origin;
        if (!step()) {
          Optional.ofNullable(tasks.poll(1, TimeUnit.MILLISECONDS)).ifPresent(Runnable::run);
        }
      }
    } catch (InterruptedException stopped) {
      tasks.clear();
    }
  }

  /** Does one thing, and tells whether there was one. */
  public boolean step() {
    if (!timers.isEmpty() && timers.peek().due() <= now) {
      timers.remove().task().run();
    } else if (!tasks.isEmpty()) {
      tasks.remove().run();
    } else if (!wires.isEmpty()) {
      int index = random.nextInt(wires.size());
      Deque<Runnable> wire = wires.get(index);
      Runnable delivery = wire.remove();
      if (wire.isEmpty()) {
        wires.remove(index);
      }
      delivery.run();
    } else {
      return false;
    }
    return true;
  }

  /** Runs until nothing more happens within some simulated time. */
  public void run(Duration time) {
    long end = now + time.toNanos();
    while (true) {
      if (!step()) {
        if (timers.isEmpty() || timers.peek().due() > end) {
          now = end;
          return;
        }
        now = timers.peek().due();
      }
    }
  }

  /** Breaks every link to a port, without a word to either end. */
  public void cut(int port) {
    tasks.add(() -> clients.stream().filter(end -> end.port == port).forEach(End::sever));
  }

  /** Loses all that is sent to or from a port from now on. */
  public void silence(int port) {
    tasks.add(
        () ->
            clients.stream()
                .filter(end -> end.port == port)
                .forEach(end -> end.silent = end.other.silent = true));
  }

  @Override
  public CompletableFuture<Listener> listen(
      HostPort address, LinkSettings settings, Function<Link, Link.Handler> accept) {
    int port = address.port() == 0 ? lastPort.incrementAndGet() : address.port();
    listeners.put(port, accept);
    return completedFuture(
        new Listener() {
          @Override
          public HostPort address() {
            return new HostPort("127.0.0.1", port);
          }

          @Override
          public CompletableFuture<Void> close() {
            listeners.remove(port);
            return completedFuture(null);
          }
        });
  }

  @Override
  public CompletableFuture<Link> connect(
      HostPort address, LinkSettings settings, Function<Link, Link.Handler> accept) {
    return CompletableFuture.supplyAsync(
        () -> {
          Function<Link, Link.Handler> server = listeners.get(address.port());
          if (server == null) {
            throw new StreamException("nothing listens");
          }
          var near = new End(address.port(), "server");
          var far =
              new End(
                  address.port(),
                  settings == null ? "client" : settings.identity().certificate().toString());
          near.other = far;
          far.other = near;
          clients.add(near);
          far.handler = server.apply(far);
          near.handler = accept.apply(near);
          return near;
        },
        tasks::add);
  }

  @Override
  public void close() {
    if (thread != null) {
      thread.interrupt();
    }
  }

  private final class End implements Link {
    final int port;
    final String peer;
    End other;
    Link.Handler handler;
    boolean closed;
    boolean silent;

    End(int port, String peer) {
      this.port = port;
      this.peer = peer;
    }

    @Override
    public void execute(Runnable task) {
      tasks.add(task);
    }

    @Override
    public void schedule(Runnable task, Duration delay) {
      timers.add(new Timer(now + delay.toNanos(), () -> unlessClosed(task)));
    }

    @Override
    public HostPort remoteAddress() {
      return new HostPort("127.0.0.1", port);
    }

    @Override
    public Optional<String> peerIdentity() {
      return Optional.of(peer);
    }

    @Override
    public LinkStream openOneWay() {
      return new Pipe(this, null);
    }

    @Override
    public LinkStream openTwoWay(LinkStream.Handler replies) {
      return new Pipe(this, replies);
    }

    @Override
    public void close(int code, String reason) {
      end(OptionalInt.empty(), reason);
      if (!silent) {
        wires.add(new ArrayDeque<>(List.of(() -> other.end(OptionalInt.of(code), reason))));
      }
    }

    void sever() {
      end(OptionalInt.empty(), "cut");
      other.end(OptionalInt.empty(), "cut");
    }

    void end(OptionalInt code, String reason) {
      if (!closed) {
        closed = true;
        tasks.add(() -> handler.onClosed(code, reason));
      }
    }

    void unlessClosed(Runnable task) {
      if (!closed) {
        task.run();
      }
    }
  }

  private final class Pipe implements LinkStream {
    final End from;
    final LinkStream.Handler replies;
    final Deque<Runnable> wire = new ArrayDeque<>();
    LinkStream.Handler reader;
    boolean control;

    Pipe(End from, LinkStream.Handler replies) {
      this.from = from;
      this.replies = replies;
      this.control = replies != null;
    }

    @Override
    public CompletableFuture<Void> write(boolean last, ByteBuffer... buffers) {
      var all = new GrowingBuffer();
      Stream.of(buffers).forEach(buffer -> all.add(buffer.duplicate()));
      var bytes = new byte[all.size()];
      all.take().get(bytes);
      if (!control) {
        tamper.accept(bytes);
      } else {
        controlWrites.add(bytes.length);
      }
      for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
        // The first write to the control stream fits one packet, as on a real path.
        boolean whole = random.nextInt(3) > 0 || (control && bytes[0] == (byte) 0x80);
        ByteBuffer packet =
            ByteStreams.take(rest, whole ? rest.remaining() : 1 + random.nextInt(rest.remaining()));
        send(() -> reader().onData(packet));
      }
      var taken = new CompletableFuture<Void>();
      send(() -> taken.complete(null));
      if (last) {
        send(() -> reader().onEnd());
      }
      return taken;
    }

    @Override
    public void reset(int code) {
      wires.removeIf(busy -> busy == wire);
      wire.clear();
      send(() -> reader().onReset(code));
    }

    @Override
    public void stop(int code) {}

    private LinkStream.Handler reader() {
      if (reader == null) {
        var back = new Pipe(from.other, null);
        back.reader = replies;
        back.control = true;
        reader = from.other.handler.onStream(back, control);
      }
      return reader;
    }

    private void send(Runnable delivery) {
      if (from.silent) {
        return;
      }
      if (wire.isEmpty()) {
        wires.add(wire);
      }
      wire.add(() -> from.other.unlessClosed(delivery));
    }
  }
}
