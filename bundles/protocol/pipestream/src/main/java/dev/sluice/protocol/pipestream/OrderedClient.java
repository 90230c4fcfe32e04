package dev.sluice.protocol.pipestream;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.protocol.pipestream.internal.client.Peer;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps a caller's streams on their sides of its checkpoints. The frame alone would not: it travels
 * apart from the entities, which may overtake it.
 */
final class OrderedClient implements PipeStream.Client {
  private final Peer peer;
  private final Providers providers;
  private final Map<Object, CompletableFuture<?>> underWay = new ConcurrentHashMap<>();
  private volatile CompletableFuture<Void> lastCheckpoint = completedFuture(null);

  OrderedClient(Peer peer, Providers providers) {
    this.peer = peer;
    this.providers = providers;
  }

  @Override
  public CompletableFuture<Void> send(String route, ByteStream stream) {
    return track(
        lastCheckpoint.isDone()
            ? peer.send(route, stream, null)
            : lastCheckpoint.thenCompose(passed -> peer.send(route, stream, null)));
  }

  @Override
  public PipeStream.Parent dehydrate(String route, Metadata metadata) {
    SentEntity parent =
        Async.await(lastCheckpoint.thenCompose(passed -> peer.parent(route, metadata)));
    track(parent.done());
    return new OpenParent(parent, providers);
  }

  @Override
  public synchronized CompletableFuture<Void> checkpoint() {
    CompletableFuture<Void> earlier = Async.all(underWay.values()).exceptionally(failed -> null);
    CompletableFuture<Void> passed =
        lastCheckpoint.thenCompose(unused -> peer.checkpoint()).thenCompose(unused -> earlier);
    lastCheckpoint = passed.exceptionally(lost -> null);
    return passed;
  }

  @Override
  public void close() {
    peer.close();
  }

  private <T> CompletableFuture<T> track(CompletableFuture<T> work) {
    var key = new Object();
    underWay.put(key, work);
    work.whenComplete((unused, failure) -> underWay.remove(key));
    return work;
  }
}
