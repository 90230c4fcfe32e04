package dev.sluice.connector.search.internal;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.endpoint.DocumentSink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.Embedding;
import dev.sluice.kit.Futures;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Writes to an index in a cluster. */
final class ClusterSink implements DocumentSink {
  private static final Logger LOG = System.getLogger(ClusterSink.class.getName());

  /** Bounds what a route remembers of transfers that failed before their commit. */
  private static final int MAX_REFUSED = 10_000;

  private final Bulk bulk;
  private final ClusterReader index;
  private final VectorField vectors;
  private final Text.Reader reader;
  private final AtomicBoolean warned = new AtomicBoolean();

  /** What each document's commit waits for. It stays here only if it has failed. */
  private final Map<String, CompletableFuture<Void>> staged = new ConcurrentHashMap<>();

  /**
   * A job has one source. One that is resumed may have nothing left to write, and so not say it.
   */
  private volatile @Nullable String source;

  ClusterSink(Bulk bulk, ClusterReader index, Text.Reader reader) {
    this.bulk = bulk;
    this.index = index;
    this.vectors = new VectorField(index);
    this.reader = reader;
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return reader
        .read(stream)
        .thenCompose(text -> admit(text).thenCompose(unused -> send(text, null)));
  }

  @Override
  public CompletableFuture<Void> stage(ByteStream stream) {
    return reader.read(stream).thenCompose(text -> stage(text, text.document(), null));
  }

  /**
   * Completes once there is room for the next text, and {@link #committed} tells how all of a group
   * did.
   *
   * @param tag what the entry can be found by
   */
  CompletableFuture<Void> stage(Text text, String group, @Nullable String tag) {
    return admit(text)
        .thenCompose(
            unused -> {
              CompletableFuture<Void> sent = send(text, tag);
              CompletableFuture<Void> all =
                  staged.merge(group, sent, (one, other) -> CompletableFuture.allOf(one, other));
              all.thenRun(() -> staged.remove(group, all));
              return bulk.hasRoom() && staged.size() < MAX_REFUSED ? Futures.DONE : sent;
            });
  }

  CompletableFuture<Void> committed(String group) {
    return Objects.requireNonNullElse(staged.remove(group), Futures.DONE);
  }

  @Override
  public CompletableFuture<Void> keepOnly(Map<String, Set<Origin.Place>> documents) {
    return Async.all(documents.keySet().stream().map(this::committed).toList())
        .thenCompose(unused -> Async.run(() -> prune(documents)));
  }

  /** An id follows from the name, so each entry is copied. The old ones go last. */
  @Override
  public CompletableFuture<Void> rename(String from, String to) {
    return Async.run(
        () -> {
          if (from.equals(to)) {
            return;
          }
          Async.await(bulk.idle());
          Set<ClusterReader.Entry> found = index.entries(List.of(from, to));
          String own = sourceOf(found, from);
          var moved = new HashSet<Origin.Place>();
          for (ClusterReader.Entry entry : found) {
            if (entry.document().equals(from) && entry.source().equals(own)) {
              String id = new ClusterReader.Entry(own, to, entry.place()).id();
              index
                  .members(entry.id())
                  .ifPresent(members -> Async.await(bulk.index(id, members.put("document", to))));
              moved.add(entry.place());
            }
          }
          if (!moved.isEmpty()) {
            remove(
                found,
                entry ->
                    (entry.source().equals(own) || entry.source().isEmpty())
                        && !(entry.source().equals(own)
                            && entry.document().equals(to)
                            && moved.contains(entry.place())));
          }
        });
  }

  @Override
  public void close() {
    Async.await(bulk.idle());
  }

  /**
   * An entry whose source is unknown is taken for an earlier version of any document of its name.
   */
  private void prune(Map<String, Set<Origin.Place>> kept) {
    try {
      Set<ClusterReader.Entry> found = index.entries(kept.keySet());
      remove(
          found,
          entry -> {
            String own = sourceOf(found, entry.document());
            boolean isKept = kept.getOrDefault(entry.document(), Set.of()).contains(entry.place());
            return entry.source().equals(own)
                ? !isKept
                : entry.source().isEmpty()
                    && (!isKept
                        || found.contains(
                            new ClusterReader.Entry(own, entry.document(), entry.place())));
          });
    } catch (Cluster.ForbiddenException e) {
      // An account that may only write can still index.
      if (!warned.getAndSet(true)) {
        LOG.log(Level.WARNING, e.getMessage() + ", so pages of earlier versions stay");
      }
    }
  }

  private String sourceOf(Set<ClusterReader.Entry> found, String document) {
    String known = source;
    if (known != null) {
      return known;
    }
    List<String> all =
        found.stream()
            .filter(entry -> entry.document().equals(document))
            .map(ClusterReader.Entry::source)
            .distinct()
            .toList();
    return all.size() == 1 ? all.get(0) : "";
  }

  private void remove(Set<ClusterReader.Entry> found, Predicate<ClusterReader.Entry> unwanted) {
    Async.await(
        Async.all(found.stream().filter(unwanted).map(entry -> bulk.delete(entry.id())).toList()));
  }

  private CompletableFuture<Void> admit(Text text) {
    source = text.source();
    return Embedding.of(text.about())
        .map(embedding -> Async.run(() -> vectors.admit(Model.of(text, embedding))))
        .orElse(Futures.DONE);
  }

  private CompletableFuture<Void> send(Text text, @Nullable String tag) {
    Origin.Place place = text.place();
    return bulk.index(
        new ClusterReader.Entry(text.source(), text.document(), place).id(),
        new Fields()
            .put("document", text.document())
            .put("page", place.page())
            .put("passage", place.passage())
            .put("text", text.words())
            .put("origin", text.origin())
            .put("title", text.title().isEmpty() ? null : text.title())
            .put("source", text.source().isEmpty() ? null : text.source())
            .put(ClusterMirror.TAG, tag)
            .put("embedding", text.words().isBlank() ? null : text.numbers()));
  }
}
