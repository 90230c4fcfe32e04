package dev.sluice.protocol.pipestream.internal.server;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.transfer.Destination;
import dev.sluice.protocol.pipestream.internal.transfer.Upload;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Sends streams back as the results of one input or request. */
final class Replies implements Sink {
  private final Connection connection;
  private final String resultOf;
  private final boolean streaming;
  private final AtomicLong count = new AtomicLong();
  private volatile CompletableFuture<?> previous = completedFuture(null);

  /**
   * Results that name {@code resultOf}.
   *
   * @param streaming whether to send as the bytes come and wait for the caller's commit. Otherwise
   *     a result is finished first, and travels while the next part is worked on.
   */
  Replies(Connection connection, String resultOf, boolean streaming) {
    this.connection = connection;
    this.resultOf = resultOf;
    this.streaming = streaming;
  }

  /** The task of running a pipeline into these replies. */
  Task running(Pipeline pipeline) {
    return new Task() {
      @Override
      public CompletableFuture<Outcome> run(ByteStream input, CompletableFuture<Throwable> stop) {
        Transfer transfer = pipeline.run(input, Replies.this);
        stop.thenAccept(reason -> transfer.cancel(StreamException.describe(reason)));
        return transfer
            .done()
            .thenApply(
                unused ->
                    Outcome.completed(count.get(), transfer.missing()).with(transfer.omissions()));
      }

      @Override
      public boolean isRepeatable() {
        return count.get() == 0;
      }
    };
  }

  @Override
  public CompletableFuture<Void> write(ByteStream result) {
    return result.settledMetadata().thenCompose(settled -> deliver(result.relabel(settled)));
  }

  private CompletableFuture<Void> deliver(ByteStream result) {
    Providers providers = connection.providers();
    if (streaming) {
      return Upload.of(result, providers)
          .thenCompose(upload -> send(upload, entity -> {}))
          .thenApply(outcome -> null);
    }
    return previous
        .thenCompose(unused -> Upload.spooled(providers.spooler().create(), result, providers))
        .thenCompose(
            upload -> {
              var sent = new CompletableFuture<SentEntity>();
              previous = send(upload, sent::complete);
              // Once the caller can know of the result, it hears of a failure by itself.
              return sent.isDone() ? sent.join().written() : previous.thenApply(outcome -> null);
            });
  }

  private CompletableFuture<Outcome> send(Upload upload, Consumer<SentEntity> watch) {
    long index = count.getAndIncrement();
    UnaryOperator<Envelope> dress =
        envelope -> envelope.with(Envelope.RESULT_OF, resultOf).with(Envelope.RESULT_INDEX, index);
    return Async.attempt(() -> upload.send(new Destination(connection, null, dress, watch)))
        .whenComplete((unused, failure) -> upload.release(failure));
  }
}
