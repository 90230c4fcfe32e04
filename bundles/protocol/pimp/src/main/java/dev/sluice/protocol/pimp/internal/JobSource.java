package dev.sluice.protocol.pimp.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.client.Client;
import java.net.URI;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A source of one job, which it may first create and ask a sender for. */
final class JobSource implements Source {
  private final Supplier<Client> buffer;
  private final UUID id;
  private final Optional<String> key;
  private final Options options;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();

  JobSource(Supplier<Client> buffer, UUID id, Optional<String> key, Options options) {
    this.buffer = buffer;
    this.id = id;
    this.key = key;
    this.options = options;
  }

  @Override
  public boolean yieldsMany() {
    return false;
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    return Async.attempt(() -> consume(buffer.get(), downstream));
  }

  @Override
  public void close() {
    closed.complete(null);
  }

  private CompletableFuture<Void> consume(Client client, Sink downstream) {
    Job job = key.map(given -> new Job(id, given)).orElseGet(() -> Job.withRandomKey(id));
    Optional<URI> sender = options.find(EndpointOptions.TRIGGER);
    if (sender.isEmpty()) {
      return deliver(client, job, downstream, options.get(EndpointOptions.CANCEL));
    }
    return (key.isPresent() ? CompletableFuture.<Void>completedFuture(null) : client.create(job))
        .thenCompose(
            unused -> client.trigger(sender.get(), job, options.get(EndpointOptions.PAYLOAD)))
        .thenCompose(unused -> deliver(client, job, downstream, true));
  }

  /** Others may want a job that we did not start, so only our own is erased when we give up. */
  private CompletableFuture<Void> deliver(Client client, Job job, Sink downstream, boolean own) {
    CompletableFuture<ByteStream> opening = client.receive(id);
    closed.thenRun(() -> opening.cancel(false));
    return opening
        .thenCompose(downstream::write)
        .exceptionallyCompose(
            failure -> {
              CompletableFuture<Void> erased =
                  own ? client.cancel(job).exceptionally(ignored -> null) : completedFuture(null);
              boolean sinkNeverKnew = opening.isCompletedExceptionally() && !opening.isCancelled();
              return sinkNeverKnew ? erased.thenCompose(unused -> failedFuture(failure)) : erased;
            });
  }
}
