package dev.sluice.protocol.openlcb.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.HostPort;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.NodeInfo;
import dev.sluice.protocol.openlcb.Patch;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.protocol.openlcb.internal.node.Bridge;
import dev.sluice.protocol.openlcb.internal.node.Client;
import dev.sluice.protocol.openlcb.internal.node.Node;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** A node on its own thread, wired to the network. */
public final class RunningNode implements LccNode {
  private static final Logger LOG = System.getLogger(RunningNode.class.getName());

  /** The frames that may wait for the node before the connections stop being read. */
  private static final int BACKLOG = 4096;

  private final NodeId id;
  private final Receivers receivers;
  private final Optional<Path> oldContent;
  private final Loop loop = new Loop("node");
  private final Loop storage = new Loop("storage");
  private final Bridge.Port port;
  private final Node node;
  private final Wiring wiring;
  private final Set<Runnable> unfinished = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  private RunningNode(Plan plan, Receivers receivers) {
    this.id = plan.id;
    this.receivers = receivers;
    oldContent = Optional.ofNullable(plan.oldContent);
    var bridge = new Bridge(plan.bridgeWindow);
    port = bridge.attach(Bridge.Kind.NODE, () -> loop.execute(this::drain), () -> {});
    node = new Node(plan.settings(), loop, storage, port::accept, receivers);
    wiring = new Wiring(bridge, this::pace, () -> loop.execute(node::login));
    node.duplicate()
        .thenRun(() -> LOG.log(Level.WARNING, "openlcb: another node also has the ID " + id));
  }

  public static RunningNode start(Plan plan, Receivers receivers) throws IOException {
    var running = new RunningNode(plan, receivers);
    try {
      running.wiring.open(plan);
      Async.await(
          running.call(
              plan.id,
              () ->
                  running.loop.within(
                      plan.timeout,
                      "no alias was free (does the port echo?)",
                      running.node.login().copy())));
      return running;
    } catch (IOException | RuntimeException e) {
      running.close();
      throw e;
    }
  }

  /** Completes if another node turns out to have our ID. */
  CompletableFuture<Void> duplicate() {
    return node.duplicate();
  }

  @Override
  public NodeId id() {
    return id;
  }

  @Override
  public Optional<HostPort> hub() {
    return wiring.hub();
  }

  @Override
  public CompletableFuture<List<NodeInfo>> nodes() {
    return call(id, () -> node.client().nodes());
  }

  @Override
  public CompletableFuture<NodeInfo> describe(NodeId target) {
    return call(target, () -> node.client().describe(target));
  }

  @Override
  public CompletableFuture<Boolean> isUpgrading(NodeId target) {
    return call(target, () -> node.client().isUpgrading(target));
  }

  @Override
  public ByteStream read(NodeId target, int space, long address, long count, Progress progress) {
    var pipe =
        new StreamPipe(Metadata.named(Versions.stem(target, space) + ".bin"), ByteStream.CREDIT);
    callSole(
            target,
            () -> {
              check(space, address, count == TO_THE_END ? 1 : count);
              return node.client().read(target, space, address, count, pipe, progress);
            })
        .whenComplete(
            (unused, failure) -> {
              if (failure == null) {
                pipe.complete();
              } else {
                pipe.fail(failure);
              }
            });
    return pipe.stream();
  }

  @Override
  public CompletableFuture<byte[]> fetch(
      NodeId target, int space, long address, long count, Progress progress) {
    return callSole(
        target,
        () -> {
          check(space, address, count == TO_THE_END ? 1 : count);
          return node.client().fetch(target, space, address, count, progress);
        });
  }

  @Override
  public CompletableFuture<Boolean> write(
      NodeId target, int space, long address, byte[] data, Progress progress) {
    Optional<Client.Keeper> keeper =
        oldContent.map(folder -> new OldContent(folder, target, space));
    return Async.attempt(
        () -> {
          check(space, address, data.length);
          SettingsText.refuse(data);
          return callSole(
              target, () -> node.client().write(target, space, address, data, keeper, progress));
        });
  }

  @Override
  public CompletableFuture<Boolean> update(NodeId target, List<Patch> patches, Progress progress) {
    return callSole(
        target,
        () -> {
          patches.forEach(
              patch -> check(patch.space(), patch.address(), patch.bytes().remaining()));
          return node.client().update(target, patches, progress);
        });
  }

  @Override
  public CompletableFuture<Void> reboot(NodeId target) {
    return callSole(target, () -> node.client().reboot(target));
  }

  @Override
  public CompletableFuture<String> cdi(NodeId target, Progress progress) {
    return fetch(target, 0xFF, FROM_THE_START, TO_THE_END, progress)
        .thenApply(bytes -> new String(bytes, UTF_8).split("\0", 2)[0]);
  }

  @Override
  public CompletableFuture<Void> firmware(NodeId target, byte[] image, Progress progress) {
    return Async.attempt(
        () -> {
          check(0xEF, 0, image.length);
          SettingsText.refuse(image);
          return callSole(target, () -> node.client().firmware(target, image, progress));
        });
  }

  @Override
  public CompletableFuture<Void> send(NodeId target, NodeId content, ByteStream stream) {
    return call(target, () -> node.client().send(target, content, stream))
        .whenComplete(ByteStreams.cancelOnFailure(stream));
  }

  @Override
  public Runnable receive(NodeId content, Sink sink) {
    return receivers.add(content.value(), sink);
  }

  @Override
  public void close() {
    // An interrupted command must still tell its peers that their streams have ended.
    boolean interrupted = Thread.interrupted();
    closed = true;
    loop.execute(node::logout);
    loop.stop();
    storage.stop();
    wiring.close();
    unfinished.forEach(Runnable::run);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static void check(int space, long address, long count) {
    if (count < 1) {
      throw new StreamException("there are no bytes to transfer");
    }
    if (space < 0 || space > 0xFF || address < FROM_THE_START || address > (1L << 32) - count) {
      throw new StreamException("a space is one byte, and its addresses are four");
    }
  }

  /** For what must not reach either of two boards that share an ID. */
  private <T> CompletableFuture<T> callSole(NodeId target, Supplier<CompletableFuture<T>> action) {
    return call(
        target, () -> node.client().requireSole(target).thenCompose(unused -> action.get()));
  }

  private <T> CompletableFuture<T> call(NodeId target, Supplier<CompletableFuture<T>> action) {
    var result = new CompletableFuture<T>();
    Runnable abandon = () -> result.completeExceptionally(new StreamException("our node stopped"));
    unfinished.add(abandon);
    result.whenComplete((value, failure) -> unfinished.remove(abandon));
    if (closed) {
      abandon.run();
    }
    loop.execute(
        () ->
            Async.attempt(action)
                .whenComplete(
                    (value, failure) -> {
                      if (failure == null) {
                        result.complete(value);
                      } else {
                        result.completeExceptionally(StreamException.in("node " + target, failure));
                      }
                    }));
    return result;
  }

  /** Takes one frame at a time, so that timers and readers get their turns. */
  private void drain() {
    port.poll()
        .ifPresent(
            frame -> {
              if (port.backlog() > 0) {
                loop.execute(this::drain);
              }
              node.receive(frame);
            });
  }

  private void pace() {
    while (port.backlog() > BACKLOG && !closed) {
      Async.after(Duration.ofMillis(5)).join();
    }
  }
}
