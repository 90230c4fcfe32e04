package dev.sluice.protocol.pipestream.internal.transfer;

import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Sends a payload that states its own entity's id, and so can be made only once that is known. */
record LateUpload(Envelope envelope, LongFunction<HashedPayload> payload) implements Upload {

  @Override
  public CompletableFuture<Outcome> send(Destination destination) {
    return destination.send(envelope, payload).done();
  }

  @Override
  public boolean isRepeatable() {
    return true;
  }

  @Override
  public void release(@Nullable Throwable failure) {}
}
