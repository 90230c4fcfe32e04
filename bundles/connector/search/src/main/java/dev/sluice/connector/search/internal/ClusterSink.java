package dev.sluice.connector.search.internal;

import dev.sluice.api.endpoint.DocumentSink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Origin.Place;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/** Writes to an index in a cluster. */
final class ClusterSink implements DocumentSink {
  private static final Logger LOG = System.getLogger(ClusterSink.class.getName());

  private final Bulk bulk;
  private final ClusterReader cluster;
  private final Function<ByteStream, CompletableFuture<Text>> reader;
  private final AtomicBoolean warned = new AtomicBoolean();

  ClusterSink(
      Bulk bulk, ClusterReader cluster, Function<ByteStream, CompletableFuture<Text>> reader) {
    this.bulk = bulk;
    this.cluster = cluster;
    this.reader = reader;
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return reader.apply(stream).thenCompose(bulk::index);
  }

  @Override
  public CompletableFuture<Void> keepOnly(Map<String, Set<Place>> documents) {
    return Async.run(
        () -> {
          try {
            remove(cluster.places(documents.keySet()), documents);
          } catch (ClusterReader.ForbiddenException e) {
            // An account that may only write can still index.
            if (!warned.getAndSet(true)) {
              LOG.log(Level.WARNING, e.getMessage() + ", so pages of earlier versions stay");
            }
          }
        });
  }

  /** An id follows from the name, so each entry is copied. The old ones go last. */
  @Override
  public CompletableFuture<Void> rename(String from, String to) {
    return Async.run(
        () -> {
          if (from.equals(to)) {
            return;
          }
          Map<String, Set<Place>> found = cluster.places(List.of(from, to));
          Set<Place> moving = found.getOrDefault(from, Set.of());
          for (Place place : moving) {
            Async.await(bulk.index(new Text(to, place, to, cluster.text(from, place))));
          }
          if (!moving.isEmpty()) {
            remove(found, Map.of(to, moving));
          }
        });
  }

  private void remove(Map<String, Set<Place>> found, Map<String, Set<Place>> kept) {
    var deletions = new ArrayList<CompletableFuture<Void>>();
    found.forEach(
        (document, places) ->
            places.stream()
                .filter(place -> !kept.getOrDefault(document, Set.of()).contains(place))
                .forEach(place -> deletions.add(bulk.delete(document, place))));
    Async.await(Async.all(deletions));
  }
}
