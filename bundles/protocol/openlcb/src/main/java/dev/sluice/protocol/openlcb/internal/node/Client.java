package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.NodeInfo;
import dev.sluice.protocol.openlcb.Patch;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;

/** What our node does to other nodes, by their IDs. */
public final class Client {
  /** Saves what a write is about to replace, and yields where. */
  @FunctionalInterface
  public interface Keeper {
    CompletableFuture<Path> keep(long address, byte[] content);
  }

  private final Node node;
  private final PeerQueues queues;

  Client(Node node) {
    this.node = node;
    this.queues = new PeerQueues(node.clock);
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

  public CompletableFuture<Boolean> isUpgrading(NodeId id) {
    return find(id)
        .thenCompose(node::protocols)
        .thenApply(protocols -> (protocols & Protocols.UPGRADING) != 0);
  }

  /** Fails if two boards have the ID. */
  public CompletableFuture<Void> requireSole(NodeId id) {
    return reach(id).thenCompose(unused -> node.directory.requireSole(id));
  }

  public CompletableFuture<Void> send(NodeId id, NodeId content, ByteStream data) {
    return find(id)
        .thenCompose(
            peer -> {
              SentStream stream = node.streams.prepare(peer, data);
              return stream
                  .initiate(Streams.NO_ID, Optional.of(content))
                  .thenCompose(unused -> stream.run());
            });
  }

  /** Reads into a pipe, which the caller then completes or fails. */
  public CompletableFuture<Void> read(
      NodeId id, int space, long address, long count, StreamPipe into, Progress progress) {
    return reading(
        id,
        space,
        address,
        count,
        progress,
        (reading, byStream) -> reading.into(byStream, into::write));
  }

  public CompletableFuture<byte[]> fetch(
      NodeId id, int space, long address, long count, Progress progress) {
    return reading(id, space, address, count, progress, Reading::whole);
  }

  public CompletableFuture<Boolean> write(
      NodeId id, int space, long address, byte[] data, Optional<Keeper> keeper, Progress progress) {
    return withMemory(
        id,
        memory ->
            new Update(memory, new Restarts(node, id), progress)
                .write(space, address, data, keeper));
  }

  public CompletableFuture<Boolean> update(NodeId id, List<Patch> patches, Progress progress) {
    return withMemory(
        id, memory -> new Update(memory, new Restarts(node, id), progress).apply(patches));
  }

  public CompletableFuture<Void> reboot(NodeId id) {
    return find(id).thenCompose(new Restarts(node, id)::reboot);
  }

  public CompletableFuture<Void> firmware(NodeId id, byte[] image, Progress progress) {
    return find(id).thenCompose(peer -> new Restarts(node, id).firmware(peer, image, progress));
  }

  private <T> CompletableFuture<T> reading(
      NodeId id,
      int space,
      long address,
      long count,
      Progress progress,
      BiFunction<Reading, Boolean, CompletableFuture<T>> read) {
    return withMemory(
        id,
        memory ->
            memory
                .extent(space)
                .thenApply(extent -> new Reading(memory, space, extent, address, count, progress))
                .thenCompose(
                    reading ->
                        memory
                            .offersStreams()
                            .thenCompose(byStream -> read.apply(reading, byStream))));
  }

  /** A node that has no SNIP is still a node. */
  private CompletableFuture<NodeInfo> snip(int peer, NodeId id) {
    var snip = new Snip();
    return queues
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
        .thenCompose(peer -> queues.take(peer, () -> action.apply(new RemoteMemory(node, peer))));
  }

  private CompletableFuture<Integer> find(NodeId id) {
    return reach(id).thenCompose(unused -> node.directory.find(id));
  }

  private CompletableFuture<Void> reach(NodeId id) {
    return id.equals(node.settings.id())
        ? failedFuture(new StreamException("that is our own node"))
        : node.link.ready();
  }
}
