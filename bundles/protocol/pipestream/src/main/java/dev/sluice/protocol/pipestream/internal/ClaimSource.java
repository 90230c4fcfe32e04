package dev.sluice.protocol.pipestream.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.client.Peer;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;

/** The result of redeeming one claim, or with no id the list of them. */
record ClaimSource(Peer peer, OptionalLong id) implements Source {

  @Override
  public boolean yieldsMany() {
    return false;
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    var sinkFailed = new AtomicBoolean();
    Sink noting =
        result ->
            downstream
                .write(result)
                .whenComplete((unused, failure) -> sinkFailed.set(failure != null));
    return peer.claims(id, noting)
        .handle(
            (outcome, failure) -> Optional.ofNullable(failure).filter(unused -> !sinkFailed.get()))
        .thenCompose(
            failure ->
                Async.blocking(
                    () -> {
                      peer.close();
                      if (failure.isPresent()) {
                        throw new CompletionException(StreamException.unwrap(failure.get()));
                      }
                      return null;
                    }));
  }

  @Override
  public void close() {}
}
