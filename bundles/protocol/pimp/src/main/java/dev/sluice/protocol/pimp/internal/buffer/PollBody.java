package dev.sluice.protocol.pimp.internal.buffer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.store.Store;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The reply to a poll, read from the store one page at a time as the client takes it. */
final class PollBody implements ByteStream {
  private static final Metadata METADATA = Metadata.named("a poll");
  private static final int PAGE_BYTES = 128 * 1024;
  private static final byte[] OPENING = "{\"chunks\":[".getBytes(UTF_8);
  private static final byte[] COMMA = {','};

  private final Jobs jobs;
  private final UUID job;
  private final Allowance.Share memory;
  private ByteBuffer unread;
  private long nextIndex;
  private boolean more;
  private volatile @Nullable Throwable failure;

  PollBody(Jobs jobs, UUID job, long from, Store.Page first, Allowance.Share memory) {
    this.jobs = jobs;
    this.job = job;
    this.memory = memory;
    nextIndex = nextIndex(first, from);
    more = first.next().isPresent();
    unread = ByteBuffer.wrap(render(OPENING, first, nextIndex));
    memory.cover(Math.max(unread.remaining(), 2 * PAGE_BYTES));
  }

  /** A reply that is all in one page. */
  static byte[] whole(Store.Page page, long from) {
    return render(OPENING, page, nextIndex(page, from));
  }

  @Override
  public Metadata metadata() {
    return METADATA;
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    Throwable reason = failure;
    if (reason != null) {
      return failedFuture(reason);
    }
    if (unread.hasRemaining()) {
      return completedFuture(Optional.of(ByteStreams.take(unread, credit)));
    }
    if (!more) {
      memory.release();
      return completedFuture(Optional.empty());
    }
    return jobs.page(job, nextIndex, PAGE_BYTES)
        .thenAccept(this::turnTo)
        .whenComplete((unused, fault) -> Optional.ofNullable(fault).ifPresent(this::cancel))
        .thenCompose(unused -> read(credit));
  }

  @Override
  public void cancel(Throwable reason) {
    failure = reason;
    memory.release();
  }

  private void turnTo(Store.Page page) {
    nextIndex = nextIndex(page, nextIndex);
    more = page.next().isPresent();
    unread =
        ByteBuffer.wrap(render(page.entries().isEmpty() ? new byte[0] : COMMA, page, nextIndex));
    memory.cover(unread.remaining());
  }

  private static long nextIndex(Store.Page page, long from) {
    List<Store.Entry> chunks = page.entries();
    return chunks.isEmpty() ? from : Jobs.index(chunks.get(chunks.size() - 1)) + 1;
  }

  /** Chunks are stored as their JSON, so a reply is only copied together. */
  private static byte[] render(byte[] opening, Store.Page page, long nextIndex) {
    byte[] closing =
        (page.next().isPresent() ? "" : "],\"nextIndex\":" + nextIndex + "}").getBytes(UTF_8);
    int length = opening.length + Math.max(0, page.entries().size() - 1) + closing.length;
    for (Store.Entry chunk : page.entries()) {
      length += chunk.value().remaining();
    }
    ByteBuffer json = ByteBuffer.allocate(length).put(opening);
    for (Store.Entry chunk : page.entries()) {
      if (json.position() > opening.length) {
        json.put(COMMA);
      }
      json.put(chunk.value());
    }
    return json.put(closing).array();
  }
}
