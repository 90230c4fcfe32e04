package dev.sluice.protocol.pipestream.internal.session.send;

import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamException;

/** The peer is going away and never began on the entity, so it is safe to send again. */
public final class NotAcceptedException extends PipeStreamException {

  public NotAcceptedException() {
    super(ErrorCode.UNAVAILABLE, "it is shutting down");
  }
}
