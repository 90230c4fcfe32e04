package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.wire.Frame;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Simulated time, and CAN buses at 125 kbit/s that run in it. */
final class Simulation implements Scheduler {
  static final NodeId CONTENT = NodeId.parse("03.00.00.00.00.99");

  private record Task(long due, long order, Runnable action) {}

  /** A space in memory. */
  static final class Ram implements MemorySpace {
    byte[] content;

    Ram(byte[] content) {
      this.content = content;
    }

    @Override
    public byte[] load() {
      return content.clone();
    }

    @Override
    public void save(byte[] content) {
      this.content = content;
    }

    @Override
    public boolean writable() {
      return true;
    }
  }

  /** One frame at a time, the lowest header first, without stuff bits. */
  final class Bus {
    private record Tap(Deque<Frame> waiting, Consumer<Frame> receiver) {}

    final List<Frame> log = new ArrayList<>();
    Predicate<Frame> loses = frame -> false;
    private final List<Tap> taps = new ArrayList<>();
    private boolean busy;

    static long nanos(int dataBytes) {
      return (67 + 8L * dataBytes) * 8_000;
    }

    /** Returns how to send. {@code onIdle} runs whenever the tap has nothing waiting. */
    Consumer<Frame> tap(Consumer<Frame> receiver, Runnable onIdle) {
      var tap = new Tap(new ArrayDeque<>(), receiver);
      taps.add(tap);
      idlers.add(
          () -> {
            if (tap.waiting.isEmpty()) {
              onIdle.run();
            }
          });
      return frame -> {
        tap.waiting.add(frame);
        execute(this::arbitrate);
      };
    }

    Node node(long id, int window, Map<Integer, MemorySpace> spaces) {
      var node = new AtomicReference<Node>();
      node.set(newNode(id, window, spaces, tap(frame -> node.get().receive(frame), () -> {})));
      finish(node.get().login());
      return node.get();
    }

    /** Attaches a bridge, which hands over one frame at a time as a CAN controller takes them. */
    void join(Bridge bridge) {
      Bridge.Port port = bridge.attach(Bridge.Kind.SEGMENT, () -> {}, () -> {});
      var send = new AtomicReference<Consumer<Frame>>();
      send.set(tap(port::accept, () -> port.poll().ifPresent(send.get())));
    }

    private void arbitrate() {
      Optional<Tap> winner =
          taps.stream()
              .filter(tap -> !tap.waiting.isEmpty())
              .min(Comparator.comparingInt(tap -> tap.waiting.element().header()));
      if (busy || winner.isEmpty()) {
        return;
      }
      busy = true;
      Frame frame = winner.get().waiting.remove();
      after(
          Duration.ofNanos(nanos(frame.data().length)),
          () -> {
            busy = false;
            if (!loses.test(frame)) {
              log.add(frame);
              taps.stream()
                  .filter(tap -> !tap.equals(winner.get()))
                  .forEach(tap -> tap.receiver.accept(frame));
            }
            execute(this::arbitrate);
          });
    }
  }

  final List<CompletableFuture<byte[]>> received = new ArrayList<>();
  Sink sink =
      stream -> {
        CompletableFuture<byte[]> all = ByteStreams.readAll(stream, 1 << 24);
        received.add(all);
        return all.thenRun(() -> {});
      };
  long now;
  private final List<Runnable> idlers = new ArrayList<>();
  private final PriorityQueue<Task> tasks =
      new PriorityQueue<>(Comparator.comparingLong(Task::due).thenComparingLong(Task::order));
  private long order;

  static byte[] noise(int length) {
    var bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  Node newNode(long id, int window, Map<Integer, MemorySpace> spaces, Consumer<Frame> out) {
    var settings =
        new Settings(
            new NodeId(id),
            "node " + id,
            spaces,
            window,
            true,
            Duration.ofSeconds(20),
            Duration.ofMinutes(2));
    return new Node(
        settings,
        this,
        this,
        out,
        content -> content == CONTENT.value() ? Optional.of(sink) : Optional.empty());
  }

  @Override
  public void execute(Runnable task) {
    after(Duration.ZERO, task);
  }

  @Override
  public Runnable after(Duration delay, Runnable action) {
    var task = new Task(now + delay.toNanos(), order++, action);
    tasks.add(task);
    return () -> tasks.remove(task);
  }

  void pass(long millis) {
    finish(pause(Duration.ofMillis(millis)));
  }

  <T> T finish(CompletableFuture<T> future) {
    long deadline = now + Duration.ofMinutes(10).toNanos();
    while (!future.isDone()) {
      idlers.forEach(Runnable::run);
      Task task = tasks.remove();
      now = task.due;
      if (now > deadline) {
        throw new AssertionError("no outcome in ten simulated minutes");
      }
      task.action.run();
    }
    return Async.await(future);
  }
}
