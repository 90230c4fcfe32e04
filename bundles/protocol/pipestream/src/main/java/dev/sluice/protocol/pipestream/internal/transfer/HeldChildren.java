package dev.sluice.protocol.pipestream.internal.transfer;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.EntityKey;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;

/**
 * The children of one parent, kept in one spool in the order they came, and read in that of ids.
 */
final class HeldChildren implements AutoCloseable {
  private final Providers providers;
  private final Spool spool;
  private final EntityKey parent;
  private final SortedMap<Long, Range> ranges = new ConcurrentSkipListMap<>();

  private record Range(long start, long length) {}

  HeldChildren(Providers providers, EntityKey parent) {
    this.providers = providers;
    this.spool = providers.spooler().create();
    this.parent = parent;
  }

  /** Children overlap, so each is read whole before it joins the others. */
  CompletableFuture<?> add(EntityKey child, ByteStream bytes) {
    // In the parent's own scope, ids go on from the parent's and may wrap.
    long rank =
        child.scope() == parent.scope() ? EntityIds.distance(parent.id(), child.id()) : child.id();
    Spool own = providers.spooler().create();
    return ByteStreams.forEach(bytes, chunk -> providers.append(own, chunk))
        .thenCompose(unused -> providers.withSpools(own.length(), () -> copy(own)))
        .thenAccept(range -> ranges.put(rank, range))
        .whenComplete((unused, failure) -> providers.release(own));
  }

  private synchronized Range copy(Payload payload) {
    var range = new Range(spool.length(), payload.length());
    for (long at = 0; at < range.length(); at = spool.length() - range.start()) {
      spool.append(payload.read(at, ByteStream.CREDIT));
    }
    return range;
  }

  CompletableFuture<Void> replay(Function<ByteBuffer, CompletableFuture<Void>> reader) {
    Iterator<Range> rest = ranges.values().iterator();
    return Async.repeat(
        () -> {
          if (!rest.hasNext()) {
            return completedFuture(false);
          }
          Range range = rest.next();
          ByteStream child =
              providers.open(spool.slice(range.start(), range.length()), Metadata.named("child"));
          return ByteStreams.forEach(child, reader).thenApply(unused -> true);
        });
  }

  @Override
  public void close() {
    providers.release(spool);
  }
}
