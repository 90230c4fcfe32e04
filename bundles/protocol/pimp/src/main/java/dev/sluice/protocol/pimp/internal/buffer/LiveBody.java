package dev.sluice.protocol.pimp.internal.buffer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.protocol.pimp.internal.events.Ending;
import dev.sluice.protocol.pimp.internal.events.Rendering;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.Reassembly;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The body of a response that follows a job to its end. It moves only as the client takes it. */
final class LiveBody implements ByteStream {
  private static final Metadata METADATA = Metadata.named("a job");

  /** A client's fetch drops what is unread when the connection breaks, and the reason with it. */
  private static final Duration BEFORE_CUT = Duration.ofMillis(500);

  private static final int PIECE = 16 * 1024;

  private final Feed feed;
  private final Reassembly reassembly;
  private final Rendering rendering;
  private final long commentNanos;
  private final BooleanSupplier closing;
  private volatile ByteBuffer unread;
  private volatile boolean counted;
  private long lastOutput = System.nanoTime();
  private String error = "the job failed";
  private boolean ended;
  private boolean whole;
  private volatile @Nullable Throwable cancellation;

  LiveBody(
      Feed feed,
      Wire wire,
      Rendering rendering,
      String opening,
      Duration comments,
      BooleanSupplier closing) {
    this.feed = feed;
    this.rendering = rendering;
    this.closing = closing;
    reassembly = new Reassembly(wire);
    commentNanos = comments.toNanos();
    unread = ByteBuffer.wrap(opening.getBytes(UTF_8));
  }

  @Override
  public Metadata metadata() {
    return METADATA;
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    return Async.repeat(this::fill)
        .whenComplete(ByteStreams.cancelOnFailure(this))
        .thenCompose(
            unused -> {
              ByteBuffer all = unread;
              if (all.hasRemaining()) {
                return completedFuture(Optional.of(take(all, credit)));
              }
              return whole && cancellation == null
                  ? completedFuture(Optional.empty())
                  : Async.after(BEFORE_CUT)
                      .thenCompose(
                          over -> failedFuture(new StreamException("the job did not complete")));
            });
  }

  @Override
  public void cancel(Throwable reason) {
    cancellation = reason;
    feed.close();
    unread = ByteBuffer.allocate(0);
    feed.backlog.note(this, 0);
  }

  /** A piece of a large rendering is a copy, so that a socket which is full keeps only that. */
  private ByteBuffer take(ByteBuffer all, int credit) {
    ByteBuffer piece = ByteStreams.take(all, Math.min(credit, PIECE));
    if (all.capacity() <= PIECE && !counted) {
      return piece;
    }
    unread = all.hasRemaining() && cancellation == null ? all : ByteBuffer.allocate(0);
    counted = feed.backlog.note(this, unread.capacity());
    return ByteBuffer.wrap(ByteStreams.toArray(piece));
  }

  private CompletableFuture<Boolean> fill() {
    Throwable reason = cancellation;
    if (reason != null) {
      return failedFuture(reason);
    }
    if (unread.hasRemaining() || ended) {
      return completedFuture(false);
    }
    if (closing.getAsBoolean()) {
      throw new CancelledException("the service is stopping");
    }
    var out = new ByteArrayOutputStream();
    return feed.next()
        .thenApply(portion -> render(portion, out))
        .exceptionally(LiveBody::ending)
        .thenApply(
            ending -> {
              if (ending.isPresent()) {
                whole = rendering.end(ending.get(), out);
                ended = true;
                feed.close();
              } else if (out.size() == 0 && System.nanoTime() - lastOutput >= commentNanos) {
                rendering.comment(out);
              }
              lastOutput = out.size() > 0 ? System.nanoTime() : lastOutput;
              unread = ByteBuffer.wrap(out.toByteArray());
              return true;
            });
  }

  private Optional<Ending> render(Feed.Portion portion, ByteArrayOutputStream out) {
    for (Envelope chunk : portion.chunks()) {
      if (chunk.error() == null) {
        for (ByteBuffer bytes : reassembly.accept(chunk)) {
          rendering.chunk(reassembly.metadata().orElseThrow(), bytes, out);
        }
      } else if (portion.over().filter(job -> job.terms().life() == Terms.Life.RUN).isPresent()) {
        // The words of any other sender may not be meant for the person at a page.
        error = chunk.error();
      }
    }
    return portion
        .over()
        .map(
            job ->
                switch (job.end()) {
                  case DONE -> Ending.DONE;
                  case STOPPED -> Ending.STOPPED;
                  default -> Ending.failed(error);
                });
  }

  /**
   * A job that is erased or does not decode has failed. After anything else a client may resume.
   */
  private static Optional<Ending> ending(Throwable failure) {
    Throwable cause = StreamException.unwrap(failure);
    if (cause instanceof StreamException || cause instanceof HttpException) {
      return Optional.of(Ending.failed(StreamException.describe(cause)));
    }
    throw new CompletionException(cause);
  }
}
