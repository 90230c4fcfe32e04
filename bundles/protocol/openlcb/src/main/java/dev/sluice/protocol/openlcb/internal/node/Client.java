package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.NodeInfo;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;

/** What our node does to other nodes, by their IDs. */
public final class Client {
  private static final Duration REBOOT = Duration.ofSeconds(60);

  private final Node node;
  private final Turns turns;

  Client(Node node) {
    this.node = node;
    this.turns = new Turns(node.clock);
  }

  public CompletableFuture<List<NodeInfo>> nodes() {
    return node.link
        .ready()
        .thenCompose(unused -> node.directory.everyone())
        .thenCompose(
            present -> {
              List<CompletableFuture<NodeInfo>> all =
                  present.entrySet().stream()
                      .sorted(Comparator.comparingLong(entry -> entry.getValue().value()))
                      .map(entry -> snip(entry.getKey(), entry.getValue()))
                      .toList();
              return Async.all(all)
                  .thenApply(unused -> all.stream().map(CompletableFuture::join).toList());
            });
  }

  public CompletableFuture<NodeInfo> describe(NodeId id) {
    return find(id).thenCompose(peer -> snip(peer, id));
  }

  public CompletableFuture<Void> send(NodeId id, NodeId content, ByteStream data) {
    return find(id)
        .thenCompose(
            peer -> {
              Outbound stream = node.streams.prepare(peer, data);
              return stream
                  .initiate(Streams.NO_ID, Optional.of(content))
                  .thenCompose(unused -> stream.run());
            });
  }

  /** Reads into a pipe, which the caller then completes or fails. */
  public CompletableFuture<Void> read(
      NodeId id, int space, long address, long count, StreamPipe into, Progress progress) {
    return withMemory(id, memory -> read(memory, space, address, count, into::write, progress));
  }

  public CompletableFuture<Boolean> write(
      NodeId id, int space, long address, byte[] data, Progress progress) {
    return withMemory(
        id,
        memory ->
            memory
                .end(space)
                .thenCompose(
                    end -> {
                      if (end.isPresent() && address + data.length > end.getAsLong()) {
                        throw new StreamException(
                            "%d bytes at address %d do not fit the space, which holds %d"
                                .formatted(data.length, address, end.getAsLong()));
                      }
                      return memory.offersStreams();
                    })
                .thenCompose(byStream -> memory.write(byStream, space, address, data, progress))
                .thenCompose(unused -> verify(memory, space, address, data)));
  }

  public CompletableFuture<Void> firmware(NodeId id, byte[] image, Progress progress) {
    return freeze(id).thenCompose(peer -> load(id, peer, image, progress));
  }

  /** Yields the node's alias in its upgrade state. It may restart without acknowledging. */
  private CompletableFuture<Integer> freeze(NodeId id) {
    return find(id)
        .thenCompose(
            peer -> {
              CompletableFuture<Message> restarted = restartOf(id);
              node.datagrams
                  .send(peer, Bytes.of(Access.PROTOCOL, Access.FREEZE, Access.FIRMWARE))
                  .whenComplete(
                      (flags, failure) -> {
                        if (failure != null && Refusal.codeOf(failure) != 0) {
                          restarted.completeExceptionally(
                              StreamException.in("no firmware upgrade", failure));
                        }
                      });
              return node.clock
                  .within(REBOOT, "the node did not restart for the upgrade", restarted)
                  .thenApply(Message::source);
            });
  }

  private CompletableFuture<Void> load(NodeId id, int peer, byte[] image, Progress progress) {
    var memory = new RemoteMemory(node, peer);
    return node.protocols(peer)
        .thenCompose(
            protocols -> {
              if ((protocols & Protocols.UPGRADING) == 0) {
                throw new StreamException("the node restarted, but not into its upgrade state");
              }
              return memory.write(
                  (protocols & Protocols.STREAM) != 0, Access.FIRMWARE, 0, image, progress);
            })
        .thenCompose(unused -> unfreeze(id, peer));
  }

  /** A restart in place of the acknowledgement counts as one. */
  private CompletableFuture<Void> unfreeze(NodeId id, int peer) {
    CompletableFuture<Message> restarted = restartOf(id);
    return node.datagrams
        .send(peer, Bytes.of(Access.PROTOCOL, Access.UNFREEZE, Access.FIRMWARE))
        .thenRun(() -> {})
        .exceptionallyCompose(
            failure ->
                Refusal.codeOf(failure) != 0
                    ? failedFuture(failure)
                    : node.clock
                        .within(REBOOT, "the node took the image, but did not restart", restarted)
                        .thenRun(() -> {}))
        .whenComplete((unused, failure) -> restarted.cancel(false));
  }

  private CompletableFuture<Void> read(
      RemoteMemory memory,
      int space,
      long address,
      long count,
      RemoteMemory.Chunks into,
      Progress progress) {
    return memory
        .end(space)
        .thenCompose(
            end -> {
              boolean toTheEnd = count == LccNode.TO_THE_END;
              long available = end.orElse(LccNode.TO_THE_END) - address;
              if (available < (toTheEnd ? 1 : count)) {
                throw new StreamException(
                    "that is beyond the end of the space, which holds %d bytes"
                        .formatted(available + address));
              }
              long total = toTheEnd ? available : count;
              var done = new AtomicLong();
              RemoteMemory.Chunks counted =
                  chunk -> {
                    progress.moved(done.addAndGet(chunk.remaining()), total);
                    return into.apply(chunk);
                  };
              Supplier<CompletableFuture<Boolean>> blocks =
                  () -> memory.readBlocks(space, address, total, counted).thenApply(unused -> true);
              return memory
                  .offersStreams()
                  .thenCompose(
                      byStream ->
                          byStream
                              ? RemoteMemory.orElse(
                                  memory.readStream(space, address, count, counted), blocks)
                              : blocks.get())
                  .thenAccept(
                      vouched -> {
                        // A space may hold less than it declares, but then the node has to say
                        // where it ends.
                        if (done.get() != total && (!toTheEnd || (!vouched && end.isPresent()))) {
                          throw new StreamException(
                              "%d bytes arrived in place of %d".formatted(done.get(), total));
                        }
                      });
            });
  }

  private CompletableFuture<Boolean> verify(
      RemoteMemory memory, int space, long address, byte[] written) {
    var back = new ByteArrayOutputStream();
    RemoteMemory.Chunks collect =
        chunk -> {
          if (back.size() + chunk.remaining() > written.length) {
            throw new StreamException("the node sent back more than was asked for");
          }
          back.writeBytes(ByteStreams.toArray(chunk));
          return completedFuture(null);
        };
    return read(memory, space, address, written.length, collect, Progress.NONE)
        .handle(
            (unused, failure) -> {
              if (failure != null && !Refusal.isPermanent(failure)) {
                throw StreamException.in("written, but reading back failed", failure);
              }
              int differs = Arrays.mismatch(written, back.toByteArray());
              if (failure == null && differs >= 0) {
                throw new StreamException(
                    "address %d reads back other than it was written".formatted(address + differs));
              }
              return failure == null;
            });
  }

  private CompletableFuture<Message> restartOf(NodeId id) {
    return node.replies.expect(
        Replies.ANYONE,
        message -> message.mti() == Mti.INITIALIZED && message.number(0, 6) == id.value());
  }

  /** A node that has no SNIP is still a node. */
  private CompletableFuture<NodeInfo> snip(int peer, NodeId id) {
    var snip = new Snip();
    return turns
        .take(
            peer,
            () ->
                node.ask(
                    peer,
                    Mti.SNIP_REQUEST,
                    Bytes.of(),
                    reply -> reply.mti() == Mti.SNIP_REPLY && snip.add(reply.data())))
        .handle((reply, failure) -> snip.about(id));
  }

  /** Small nodes hang when requests overlap. */
  private <T> CompletableFuture<T> withMemory(
      NodeId id, Function<RemoteMemory, CompletableFuture<T>> action) {
    return find(id)
        .thenCompose(peer -> turns.take(peer, () -> action.apply(new RemoteMemory(node, peer))));
  }

  private CompletableFuture<Integer> find(NodeId id) {
    if (id.equals(node.settings.id())) {
      return failedFuture(new StreamException("that is our own node"));
    }
    return node.link.ready().thenCompose(unused -> node.directory.find(id));
  }
}
