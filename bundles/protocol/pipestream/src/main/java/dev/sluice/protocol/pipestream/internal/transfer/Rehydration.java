package dev.sluice.protocol.pipestream.internal.transfer;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.receive.ReceivedEntity;
import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Turns a parent's children back into one stream, in the order of their ids. */
public final class Rehydration {
  private static final int BUFFER_BYTES = 1 << 20;

  private final ReceivedEntity parent;
  private final Connection connection;
  private final StreamPipe pipe;
  private final Map<Long, ReceivedEntity> early = new HashMap<>();
  private long next = EntityIds.FIRST;
  private boolean copying;
  private long bytes;

  private Rehydration(ReceivedEntity parent, Connection connection) {
    this.parent = parent;
    this.connection = connection;
    OptionalLong length = parent.envelope().number(Envelope.LENGTH);
    Metadata metadata = parent.metadata();
    this.pipe =
        new StreamPipe(
            length.isPresent() ? metadata.withLength(length.getAsLong()) : metadata, BUFFER_BYTES);
  }

  /**
   * The bytes of an entity, leaf or parent. They fail if the entity does, and end only once every
   * checksum and digest has been verified. Call it on the link's thread.
   */
  public static ByteStream of(ReceivedEntity entity, Connection connection) {
    ByteStream stream =
        entity.isParent()
            ? new Rehydration(entity, connection).start()
            : connection.providers().open(entity.payload(), entity.metadata());
    entity.aborted().thenAccept(stream::cancel);
    return stream;
  }

  private ByteStream start() {
    boolean sequence = parent.envelope().hasRole(Envelope.SEQUENCE);
    CompletableFuture<Void> whole = sequence ? parent.children(this::onChild) : gather();
    whole.thenRun(this::end).exceptionally(failure -> fail(failure));
    return pipe.stream();
  }

  /** Our own children count from 1 without gaps, so each flows on as soon as it is its turn. */
  private void onChild(ReceivedEntity child) {
    early.put(child.key().id(), child);
    copyNext();
  }

  private void copyNext() {
    ReceivedEntity child = copying ? null : early.remove(next);
    if (child == null) {
      return;
    }
    copying = true;
    CompletableFuture<Void> copied = ByteStreams.forEach(of(child, connection), this::write);
    child.endWith(copied);
    copied.thenRunAsync(
        () -> {
          copying = false;
          next++;
          copyNext();
        },
        connection);
  }

  /** A plain peer's children may have any ids, so their order is known only after the last. */
  private CompletableFuture<Void> gather() {
    var held = new HeldChildren(connection.providers(), parent.key());
    parent.aborted().thenRun(held::close);

    return parent
        .children(child -> child.endWith(held.add(child.key(), of(child, connection))))
        .thenCompose(unused -> held.replay(this::write))
        .whenComplete((unused, failure) -> held.close());
  }

  private CompletableFuture<Void> write(ByteBuffer chunk) {
    bytes += chunk.remaining();
    return pipe.write(chunk);
  }

  private void end() {
    if (bytes != pipe.stream().metadata().length().orElse(bytes)) {
      throw ErrorCode.INTEGRITY_ERROR.because(
          "the stream does not have the length that it announced");
    }
    pipe.complete();
  }

  private @Nullable Void fail(Throwable reason) {
    pipe.fail(reason);
    parent.fail(reason);
    return null;
  }
}
