package dev.sluice.protocol.pipestream;

import dev.sluice.protocol.pipestream.internal.session.Chunk;
import dev.sluice.protocol.pipestream.internal.session.Outgoing;
import dev.sluice.protocol.pipestream.internal.session.Toolkit;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A parent whose children the caller sends. One child that fails takes it along. */
record OpenParent(Outgoing parent, Toolkit toolkit) implements PipeStream.Parent {
  @Override
  public CompletableFuture<Void> child(ByteBuffer bytes) {
    Outgoing child =
        parent.child(Envelope.EMPTY, Chunk.of(List.of(bytes.slice()), toolkit.sha256()));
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
