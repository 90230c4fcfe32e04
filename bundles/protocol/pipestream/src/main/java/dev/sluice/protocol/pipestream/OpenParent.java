package dev.sluice.protocol.pipestream;

import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A parent whose children the caller sends. One child that fails takes it along. */
record OpenParent(SentEntity parent, Providers providers) implements PipeStream.Parent {
  @Override
  public CompletableFuture<Void> child(ByteBuffer bytes) {
    SentEntity child =
        parent.child(Envelope.EMPTY, HashedPayload.of(List.of(bytes.slice()), providers.sha256()));
    child
        .done()
        .whenComplete((unused, failure) -> Optional.ofNullable(failure).ifPresent(parent::abort));
    return child.send().done().thenApply(outcome -> null);
  }

  @Override
  public CompletableFuture<Void> barrier() {
    return parent.barrier();
  }

  @Override
  public CompletableFuture<Void> seal() {
    parent.seal();
    return parent.done().thenApply(outcome -> null);
  }

  @Override
  public void abort(Throwable reason) {
    parent.abort(reason);
  }
}
