package dev.sluice.protocol.pipestream.internal.wire;

import dev.sluice.api.stream.StreamException;

/** A failure with the code that it has on the wire. */
public class PipeStreamException extends StreamException {
  private final ErrorCode code;

  public PipeStreamException(ErrorCode code, String message) {
    super(message);
    this.code = code;
  }

  public ErrorCode code() {
    return code;
  }
}
