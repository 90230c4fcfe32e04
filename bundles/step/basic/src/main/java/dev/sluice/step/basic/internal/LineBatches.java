package dev.sluice.step.basic.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import dev.sluice.kit.stream.Head;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Reads a stream, with blocking calls, as batches of whole lines that each end in LF. A byte-order
 * mark is dropped and UTF-16 becomes UTF-8; other bytes stay as they are.
 */
final class LineBatches {
  private static final int MAX_LINES = 10_000;
  private static final long ENOUGH_BYTES = 4 << 20;

  /** How long lines from a live source wait for company. */
  private static final Duration PATIENCE = Duration.ofMillis(50);

  /** Some lines, after so many others of their stream. */
  static final class Batch {
    final long before;
    final Spool bytes;
    private long[] ends = new long[64];
    private int count;

    private Batch(long before, Spool bytes) {
      this.before = before;
      this.bytes = bytes;
    }

    int count() {
      return count;
    }

    /** The lines from one index up to another. */
    Payload lines(int from, int to) {
      long start = from == 0 ? 0 : ends[from - 1];
      return bytes.slice(start, ends[to - 1] - start);
    }

    private void endLine(long end) {
      ends = count < ends.length ? ends : Arrays.copyOf(ends, 2 * count);
      ends[count++] = end;
    }

    private boolean isBetweenLines() {
      return count > 0 && ends[count - 1] == bytes.length();
    }
  }

  interface Taker {
    void take(Batch batch) throws IOException;
  }

  private final ByteStream text;
  private final boolean live;
  private final Spooler spooler;
  private ByteBuffer unread = ByteBuffer.allocate(0);
  private @Nullable CompletableFuture<Optional<ByteBuffer>> pending;
  private boolean ended;

  LineBatches(ByteStream input, Spooler spooler) {
    this.text = Head.choose(input, input.metadata(), TextForm::isClear, LineBatches::plain);
    this.live = input.metadata().isLive();
    this.spooler = spooler;
  }

  void forEach(Taker taker) throws IOException {
    for (long before = 0; !ended || unread.hasRemaining(); ) {
      try (Spool bytes = spooler.create()) {
        var batch = new Batch(before, bytes);
        fill(batch);
        if (batch.count > 0) {
          taker.take(batch);
        }
        before += batch.count;
      }
    }
  }

  void cancel(Throwable reason) {
    text.cancel(reason);
  }

  private void fill(Batch batch) {
    CompletableFuture<Void> due = null;
    while (true) {
      takeLines(batch);
      if (batch.count == MAX_LINES
          || (batch.isBetweenLines() && batch.bytes.length() >= ENOUGH_BYTES)) {
        return;
      }
      if (ended) {
        if (!unread.hasRemaining() && (batch.isBetweenLines() || batch.bytes.length() == 0)) {
          return;
        }
        unread = Bytes.concat(unread, ByteBuffer.wrap(new byte[] {'\n'}));
        continue;
      }
      if (unread.remaining() >= ByteStream.CREDIT) {
        batch.bytes.append(ByteStreams.take(unread, unread.remaining()));
      }
      CompletableFuture<Optional<ByteBuffer>> read =
          pending == null ? text.read(ByteStream.CREDIT) : pending;
      pending = read;
      if (live && batch.isBetweenLines() && !read.isDone()) {
        due = due == null ? Async.after(PATIENCE) : due;
        Async.await(CompletableFuture.anyOf(read, due));
        if (!read.isDone()) {
          return;
        }
      }
      Optional<ByteBuffer> chunk = Async.await(read);
      pending = null;
      ended = chunk.isEmpty();
      chunk.ifPresent(more -> unread = Bytes.concat(unread, more));
    }
  }

  private void takeLines(Batch batch) {
    int start = unread.position();
    long offset = batch.bytes.length() - start;
    int taken = start;
    while (batch.count < MAX_LINES) {
      int end = Bytes.indexOf(unread, '\n', taken, unread.limit());
      if (end == unread.limit()) {
        break;
      }
      taken = end + 1;
      batch.endLine(offset + taken);
    }
    batch.bytes.append(ByteStreams.take(unread, taken - start));
  }

  private static ByteStream plain(Head head) {
    TextForm form = TextForm.of(head);
    if (Origin.part(head.metadata()) <= 1) {
      form.requireText();
    }
    ByteStream narrow = Decoding.narrow(head, form);
    return form.lineEnd() == '\n'
        ? narrow
        : new ConvertedStream(narrow, narrow.metadata(), () -> (input, last) -> withFeeds(input));
  }

  private static ByteBuffer withFeeds(ByteBuffer returns) {
    byte[] bytes = ByteStreams.toArray(ByteStreams.take(returns, returns.remaining()));
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = bytes[i] == '\r' ? (byte) '\n' : bytes[i];
    }
    return ByteBuffer.wrap(bytes);
  }
}
