package dev.sluice.protocol.pipestream.internal.session.receive;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.GrowingBuffer;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads one entity stream: the header's length, the header, then a payload that it verifies. */
final class EntityReader implements LinkStream.Handler {
  private final SessionContext session;
  private final EntityReceiver receiver;
  private final LinkStream stream;
  private final GrowingBuffer head = new GrowingBuffer();
  private @Nullable Body body;
  private boolean discarding;
  private boolean ended;
  private long discarded;

  EntityReader(SessionContext session, EntityReceiver receiver, LinkStream stream) {
    this.session = session;
    this.receiver = receiver;
    this.stream = stream;
  }

  @Override
  public void onData(ByteBuffer data) {
    ByteBuffer rest = body == null && !discarding ? readHeader(data) : data;
    if (body != null && !discarding) {
      guard(body, reading -> reading.add(rest));
    }
    discarded += discarding ? rest.remaining() : 0;
    if (discarded > Limits.MAX_DISCARDED_BYTES) {
      stream.stop(ErrorCode.ENTITY_INVALID.code());
    }
  }

  @Override
  public void onEnd() {
    if (discarding) {
      return;
    }
    if (body == null) {
      throw ErrorCode.ENTITY_INVALID.because("an entity stream ended inside its header");
    }
    ended = true;
    guard(body, Body::end);
  }

  @Override
  public void onReset(long code) {
    if (body != null) {
      // A sender with our extensions gives its reason on the control stream.
      var reason = ErrorCode.of(code).because("the sender reset the stream with code " + code);
      receiver.lose(body.entity, Status.FAILED, reason);
    }
  }

  /** Gives what follows the header, or nothing while that is incomplete. */
  private ByteBuffer readHeader(ByteBuffer data) {
    boolean split = head.size() > 0;
    if (split) {
      head.add(data);
    }
    ByteBuffer bytes = split ? head.view() : data;
    long length =
        bytes.remaining() < 4 ? 0 : Integer.toUnsignedLong(bytes.getInt(bytes.position()));
    if (length > Limits.MAX_HEADER_BYTES) {
      throw ErrorCode.ENTITY_TOO_LARGE.because("an entity header has " + length + " bytes");
    }
    if (bytes.remaining() < 4 + length) {
      head.add(data);
      return data;
    }
    bytes.getInt();
    EntityHeader header = session.dialect().decodeHeader(ByteStreams.take(bytes, (int) length));
    ReceivedEntity entity = receiver.onHeader(header);
    if (entity == null) {
      discard(ErrorCode.ENTITY_INVALID);
    } else {
      body = new Body(entity, header);
      guard(body, Body::begin);
      // A checksum may be found wrong while no more bytes come to notice it by.
      if (!session.peer().exchangesOutcomes()) {
        entity.aborted().thenAccept(this::discardIfOpen);
      }
    }
    return bytes;
  }

  /** A fault in the payload costs the entity, and not the connection. */
  private void guard(Body reading, Consumer<Body> step) {
    ReceivedEntity entity = reading.entity;
    try {
      if (!entity.hasEnded()) {
        step.accept(reading);
      }
    } catch (StreamException e) {
      receiver.refuse(entity, e);
    }
    if (entity.hasEnded() && !discarding) {
      discard(
          Outcome.failed(entity.aborted().getNow(new CancelledException("ended")), false).code());
    }
  }

  private void discardIfOpen(Throwable reason) {
    if (!ended && !discarding && session.loss() == null) {
      discard(Outcome.failed(reason, false).code());
    }
  }

  /** STOP_SENDING is the only way to give a plain peer the code (5.3). Ours resets by itself. */
  private void discard(ErrorCode code) {
    discarding = true;
    if (!session.peer().exchangesOutcomes()) {
      stream.stop(code.code());
    }
  }

  /** The payload so far. Datagrams are gathered into blocks, which double as the bytes come. */
  private final class Body {
    final ReceivedEntity entity;
    private final EntityHeader header;
    private PayloadAssembly.@Nullable Arriving chunk;
    private @Nullable ByteBuffer block;
    private long received;

    Body(ReceivedEntity entity, EntityHeader header) {
      this.entity = entity;
      this.header = header;
    }

    void begin() {
      if (header.checksum() != null && header.checksum().remaining() != 32) {
        throw ErrorCode.INTEGRITY_ERROR.because("the checksum is not 32 bytes long");
      }
      chunk = assembly().begin(header);
      if (header.payloadLength() == 0) {
        chunk().verify();
      }
    }

    void add(ByteBuffer data) {
      long length = header.payloadLength();
      long left = length == EntityHeader.UNKNOWN_LENGTH ? Long.MAX_VALUE : length - received;
      if (data.remaining() > left) {
        throw ErrorCode.ENTITY_INVALID.because("the payload is longer than its header says");
      }
      assembly().count(data.remaining());
      while (data.hasRemaining()) {
        if (block == null) {
          long size = Math.min(Math.max(data.remaining(), received), ByteStream.CREDIT);
          block = ByteBuffer.allocate((int) Math.min(size, left));
        }
        ByteBuffer next = ByteStreams.take(data, block.remaining());
        received += next.remaining();
        left -= next.remaining();
        if (!block.put(next).hasRemaining()) {
          flush();
        }
        if (left == 0) {
          chunk().verify();
        }
      }
    }

    void end() {
      if (header.payloadLength() == EntityHeader.UNKNOWN_LENGTH) {
        flush();
        chunk().verify();
      } else if (received != header.payloadLength()) {
        throw ErrorCode.ENTITY_INVALID.because("the payload is shorter than its header says");
      }
      chunk().end(() -> receiver.dispatch(entity));
    }

    private void flush() {
      if (block != null) {
        chunk().add(block.flip());
        block = null;
      }
    }

    private PayloadAssembly.Arriving chunk() {
      return requireNonNull(chunk);
    }

    private PayloadAssembly assembly() {
      return requireNonNull(entity.assembly);
    }
  }
}
