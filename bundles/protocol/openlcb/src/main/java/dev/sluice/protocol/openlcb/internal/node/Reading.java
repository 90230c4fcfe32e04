package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.Progress;
import java.io.ByteArrayOutputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** One read of another node's memory, by stream or else by datagrams. */
final class Reading {
  private static final Logger LOG = System.getLogger(Reading.class.getName());

  private final RemoteMemory memory;
  private final int space;
  private final long address;
  private final long count;
  private final long total;
  private final boolean declared;
  private final Progress progress;
  private long done;

  Reading(
      RemoteMemory memory,
      int space,
      RemoteMemory.Extent extent,
      long address,
      long count,
      Progress progress) {
    this.memory = memory;
    this.space = space;
    this.address = extent.start(address);
    this.count = count;
    this.progress = progress;
    declared = extent.end().isPresent();
    long available = extent.end().orElse(LccNode.TO_THE_END) - this.address;
    if (available < (isToTheEnd() ? 1 : count)) {
      throw new StreamException(
          "that is beyond the end of the space, which holds %d bytes"
              .formatted(available + this.address - extent.lowest()));
    }
    total = isToTheEnd() ? available : count;
  }

  CompletableFuture<Void> into(boolean byStream, RemoteMemory.Chunks sink) {
    done = 0;
    RemoteMemory.Chunks counted =
        chunk -> {
          done += chunk.remaining();
          progress.moved(done, total);
          return sink.apply(chunk);
        };
    Supplier<CompletableFuture<Boolean>> blocks =
        () -> memory.readBlocks(space, address, total, counted).thenApply(unused -> true);
    return (byStream
            ? RemoteMemory.orElse(memory.readStream(space, address, count, counted), blocks)
            : blocks.get())
        .thenAccept(this::checkLength);
  }

  /** A stream cannot repeat a lost frame, but datagrams can. */
  CompletableFuture<byte[]> whole(boolean byStream) {
    var all = new ByteArrayOutputStream();
    RemoteMemory.Chunks collect =
        chunk -> {
          if (done > MemorySpace.LIMIT) {
            throw new Refusal("16 MiB is the most to read at once", Refusal.OUT_OF_BOUNDS);
          }
          all.writeBytes(ByteStreams.toArray(chunk));
          return completedFuture(null);
        };
    return into(byStream, collect)
        .thenApply(unused -> all.toByteArray())
        .exceptionallyCompose(
            failure ->
                byStream && !Refusal.isPermanent(failure) ? whole(false) : failedFuture(failure));
  }

  /** A space may hold less than it declares, but then the node has to say where it ends. */
  private void checkLength(boolean vouched) {
    if (done == total || (isToTheEnd() && !declared)) {
      return;
    }
    if (!isToTheEnd() || !vouched) {
      throw new StreamException("%d bytes arrived in place of %d".formatted(done, total));
    }
    // A CDI has its own end.
    if (space != Access.CDI) {
      LOG.log(
          Level.WARNING,
          "the node gave only %d of the %d bytes that it declares".formatted(done, total));
    }
  }

  private boolean isToTheEnd() {
    return count == LccNode.TO_THE_END;
  }
}
