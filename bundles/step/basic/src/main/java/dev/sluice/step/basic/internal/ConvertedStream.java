package dev.sluice.step.basic.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.stream.DerivedStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Drives a {@link Converter} from the reader's calls. It lives from the first read to the outcome.
 */
final class ConvertedStream extends DerivedStream {

  private final Supplier<Converter> converters;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private @Nullable Converter converter;
  private ByteBuffer unconverted = ByteBuffer.allocate(0);
  private ByteBuffer unread = ByteBuffer.allocate(0);
  private boolean inputEnded;
  private boolean ended;

  ConvertedStream(ByteStream input, Metadata metadata, Supplier<Converter> converters) {
    super(input, metadata);
    this.converters = converters;
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    return Async.repeat(this::advance)
        .thenApply(unused -> take(credit))
        .whenComplete(ByteStreams.cancelOnFailure(this));
  }

  @Override
  public void cancel(Throwable reason) {
    if (failure.compareAndSet(null, reason)) {
      inner.cancel(reason);
      release();
    }
  }

  /** Yields true for as long as there is neither output nor an outcome. */
  private CompletableFuture<Boolean> advance() {
    boolean ready = convert();
    Throwable reason = failure.get();
    if (reason != null) {
      return failedFuture(reason);
    }
    return ready
        ? completedFuture(false)
        : inner
            .read(CREDIT)
            .thenApply(
                chunk -> {
                  inputEnded = chunk.isEmpty();
                  unconverted = chunk.orElse(unconverted);
                  return true;
                });
  }

  /** Locked, so that a cancellation cannot free native memory that is in use. */
  private synchronized boolean convert() {
    if (unread.hasRemaining() || ended || failure.get() != null) {
      return true;
    }
    if (converter == null) {
      converter = converters.get();
    }
    unread = converter.convert(unconverted, inputEnded);
    ended = inputEnded && !unread.hasRemaining();
    if (ended) {
      release();
    }
    return ended || unread.hasRemaining();
  }

  private Optional<ByteBuffer> take(int credit) {
    return ended ? Optional.empty() : Optional.of(ByteStreams.take(unread, credit));
  }

  private synchronized void release() {
    if (converter != null) {
      converter.close();
      converter = null;
    }
  }
}
