package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;

/** The connection ended before the peer said how an entity did (5.3). */
public final class ConnectionLostException extends StreamException {
  private final ErrorCode code;

  ConnectionLostException(ErrorCode code, String message) {
    super(message);
    this.code = code;
  }

  /** What either side closed with. */
  public ErrorCode code() {
    return code;
  }
}
