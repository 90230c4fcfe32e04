package dev.sluice.protocol.pipestream.internal.transfer;

import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Where an upload goes.
 *
 * @param parent null for scope 0
 * @param dress adds to the envelope
 * @param watch sees the entity before it is sent
 */
public record Destination(
    Connection connection,
    @Nullable SentEntity parent,
    UnaryOperator<Envelope> dress,
    Consumer<SentEntity> watch) {

  SentEntity send(Envelope envelope, HashedPayload first) {
    return send(envelope, id -> first);
  }

  SentEntity send(Envelope envelope, LongFunction<HashedPayload> first) {
    Envelope dressed = dress.apply(envelope);
    SentEntity entity =
        parent == null ? connection.entity(dressed, first) : parent.child(dressed, first);
    watch.accept(entity);
    return entity.send();
  }
}
