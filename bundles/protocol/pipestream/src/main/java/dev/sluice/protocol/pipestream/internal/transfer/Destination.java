package dev.sluice.protocol.pipestream.internal.transfer;

import dev.sluice.protocol.pipestream.internal.session.Chunk;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.Outgoing;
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
    @Nullable Outgoing parent,
    UnaryOperator<Envelope> dress,
    Consumer<Outgoing> watch) {

  Outgoing send(Envelope envelope, Chunk first) {
    return send(envelope, id -> first);
  }

  Outgoing send(Envelope envelope, LongFunction<Chunk> first) {
    Envelope dressed = dress.apply(envelope);
    Outgoing entity =
        parent == null ? connection.entity(dressed, first) : parent.child(dressed, first);
    watch.accept(entity);
    return entity.send();
  }
}
