package dev.sluice.protocol.openlcb.internal.node;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.Patch;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * One change to another node's memory. It checks all that it can before the first byte, mends what
 * reads back wrong, and has the node take the result up only once that is whole.
 */
final class Update {
  private static final int ROUNDS = 5;
  private static final Logger LOG = System.getLogger(Update.class.getName());

  private final RemoteMemory memory;
  private final Restarts restarts;
  private final Progress progress;
  private final Map<Integer, RemoteMemory.Extent> extents = new HashMap<>();
  private String wayBack = "";
  private boolean begun;
  private boolean verified = true;

  Update(RemoteMemory memory, Restarts restarts, Progress progress) {
    this.memory = memory;
    this.restarts = restarts;
    this.progress = progress;
  }

  /** Writes raw bytes, by stream where the node allows it. */
  CompletableFuture<Boolean> write(
      int space, long address, byte[] data, Optional<Client.Keeper> keeper) {
    return place(space, address, data.length)
        .thenCompose(
            start -> {
              warnIfShort(extent(space), start, data.length);
              return memory
                  .offersStreams()
                  .thenCompose(
                      byStream ->
                          keeper
                              .map(it -> keep(it, byStream, space, start, data.length))
                              .orElseGet(() -> completedFuture(null))
                              .thenCompose(
                                  unused -> finish(store(byStream, space, start, data, progress))));
            });
  }

  /** Writes each setting by itself, as nodes expect of a configuration tool. */
  CompletableFuture<Boolean> apply(List<Patch> patches) {
    var done = new AtomicLong();
    long total = patches.stream().mapToLong(patch -> patch.bytes().remaining()).sum();
    Function<Patch, CompletableFuture<?>> write =
        patch -> {
          byte[] data = ByteStreams.toArray(patch.bytes().duplicate());
          return store(false, patch.space(), patch.address(), data, Progress.NONE)
              .thenRun(() -> progress.moved(done.addAndGet(data.length), total));
        };
    return each(patches, patch -> place(patch.space(), patch.address(), patch.bytes().remaining()))
        .thenCompose(unused -> finish(each(patches, write)));
  }

  /** Yields the address of bytes that fit their space. */
  private CompletableFuture<Long> place(int space, long address, int length) {
    return (extents.containsKey(space) ? completedFuture(extent(space)) : memory.extent(space))
        .thenApply(
            extent -> {
              extents.put(space, extent);
              long start = extent.start(address);
              if (extent.readOnly()) {
                throw new Refusal(
                    "nothing was written to space %02X".formatted(space), Refusal.READ_ONLY);
              }
              if (start + length > extent.end().orElse(1L << 32)) {
                throw new StreamException(
                    "%d bytes at address %d do not fit the space, which holds %d"
                        .formatted(length, start, extent.end().orElse(1L << 32) - extent.lowest()));
              }
              return start;
            });
  }

  /** OpenMRN declares one byte more than it holds. */
  private static void warnIfShort(RemoteMemory.Extent extent, long start, int length) {
    long size = extent.end().orElse(0) - extent.lowest();
    if (start == extent.lowest() && length < size - 1) {
      LOG.log(
          Level.WARNING,
          "%d bytes are shorter than the space, which holds %d; is this a backup of another model?"
              .formatted(length, size));
    }
  }

  private CompletableFuture<Void> keep(
      Client.Keeper keeper, boolean byStream, int space, long address, int length) {
    return readIfAllowed(byStream, space, address, length)
        .thenCompose(
            old -> {
              if (old.isEmpty()) {
                LOG.log(
                    Level.WARNING,
                    "the old content is not saved: the node does not allow reading it");
                return completedFuture(null);
              }
              return keeper
                  .keep(address, old.get())
                  .whenCompleteAsync((file, failure) -> {}, memory.node().clock)
                  .thenAccept(file -> wayBack = ", or write back " + file);
            });
  }

  private CompletableFuture<Void> store(
      boolean byStream, int space, long address, byte[] data, Progress shown) {
    Progress noted =
        (done, total) -> {
          begun |= done > 0;
          shown.moved(done, total);
        };
    return memory
        .write(byStream, space, address, data, noted)
        .exceptionallyCompose(
            failure ->
                byStream && !Refusal.isPermanent(failure)
                    ? memory.writeBlocks(space, address, data, noted)
                    : failedFuture(failure))
        .thenCompose(unused -> mend(byStream, space, address, data, 1));
  }

  /** A datagram that has lost a frame in its middle is still taken, and shows only here. */
  private CompletableFuture<Void> mend(
      boolean byStream, int space, long address, byte[] data, int round) {
    return readIfAllowed(byStream, space, address, data.length)
        .thenCompose(
            back -> {
              verified &= back.isPresent();
              int differs = back.map(found -> Arrays.mismatch(data, found)).orElse(-1);
              if (differs < 0) {
                return completedFuture(null);
              }
              if (round == ROUNDS) {
                throw new StreamException(
                    "address %d reads back other than it was written".formatted(address + differs));
              }
              List<Integer> wrong =
                  IntStream.iterate(0, at -> at < data.length, at -> at + Access.BLOCK)
                      .filter(at -> !Arrays.equals(block(data, at), block(back.orElseThrow(), at)))
                      .boxed()
                      .toList();
              return each(
                      wrong,
                      at -> memory.writeBlocks(space, address + at, block(data, at), Progress.NONE))
                  .thenCompose(unused -> mend(byStream, space, address, data, round + 1));
            });
  }

  private CompletableFuture<Optional<byte[]>> readIfAllowed(
      boolean byStream, int space, long address, int length) {
    return new Reading(memory, space, extent(space), address, length, Progress.NONE)
        .whole(byStream)
        .thenApply(Optional::of)
        .exceptionallyCompose(
            failure ->
                Refusal.isPermanent(failure)
                    ? completedFuture(Optional.empty())
                    : failedFuture(failure));
  }

  private CompletableFuture<Boolean> finish(CompletableFuture<Void> written) {
    return written
        .exceptionallyCompose(
            failure ->
                failedFuture(
                    !begun && Refusal.isPermanent(failure)
                        ? failure
                        : new StreamException(
                            "%s; the node may now be half written, so before you restart it, run this again%s"
                                .formatted(StreamException.describe(failure), wayBack),
                            failure)))
        .thenCompose(unused -> restarts.updateComplete(memory.peer()))
        .thenApply(unused -> verified);
  }

  private RemoteMemory.Extent extent(int space) {
    return requireNonNull(extents.get(space));
  }

  private static byte[] block(byte[] data, int at) {
    return Bytes.slice(data, at, Access.BLOCK);
  }

  private static <T> CompletableFuture<Void> each(
      List<T> items, Function<T, CompletableFuture<?>> action) {
    Iterator<T> rest = items.iterator();
    return Async.repeat(
        () ->
            rest.hasNext()
                ? action.apply(rest.next()).thenApply(unused -> true)
                : completedFuture(false));
  }
}
