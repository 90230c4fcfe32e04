package dev.sluice.engine.internal.flow;

import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import dev.sluice.kit.Futures;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a part or of its results, which one thread at a time adds. A lone small chunk needs
 * no spool, since a window full of them is a small share of the memory budget.
 */
final class Waiting {
  private static final int SMALL = 1024;
  private static final int SMALL_PER_BUDGET = 4096;
  private static final ByteBuffer NONE = ByteBuffer.allocate(0);

  private final Spooler spooler;
  private ByteBuffer lone = NONE;
  private volatile @Nullable Spool spool;
  private volatile boolean closed;
  private long length;

  Waiting(Spooler spooler) {
    this.spooler = spooler;
  }

  CompletableFuture<Void> add(ByteBuffer chunk) {
    int count = chunk.remaining();
    if (length == 0 && count <= Math.min(SMALL, spooler.memoryBudget() / SMALL_PER_BUDGET)) {
      lone = chunk;
    } else {
      spool().append(chunk);
    }
    length += count;
    return Futures.DONE;
  }

  long length() {
    return length;
  }

  /** A view of the bytes from a position to their present end. */
  Payload from(long start) {
    Spool all = spool;
    return all != null ? all.slice(start, length - start) : Payload.of(start == 0 ? lone : NONE);
  }

  /** All the bytes, for the caller to close in place of this. */
  Payload all() {
    Spool all = spool;
    return all != null ? all : Payload.of(lone);
  }

  /** Any thread may call. */
  void close() {
    closed = true;
    Spool all = spool;
    if (all != null) {
      all.close();
    }
  }

  private Spool spool() {
    Spool all = spool;
    if (all == null) {
      all = spooler.create();
      spool = all;
      if (closed) {
        all.close();
      }
      all.append(lone);
    }
    return all;
  }
}
