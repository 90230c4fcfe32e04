package dev.sluice.protocol.pipestream.internal.wire;

import java.util.stream.Stream;

/** The error codes of 11.4, and ours from the private range. */
public enum ErrorCode {
  NO_ERROR(0x00),
  INTERNAL_ERROR(0x01),
  IDLE_TIMEOUT(0x02),
  CONTROL_RESET(0x03),
  INTEGRITY_ERROR(0x04),
  ENTITY_INVALID(0x05),
  ENTITY_TOO_LARGE(0x06),
  DEPTH_EXCEEDED(0x07),
  WINDOW_EXCEEDED(0x08),
  SCOPE_INVALID(0x09),
  CLAIM_EXPIRED(0x0A),
  CLAIM_NOT_FOUND(0x0B),
  LAYER_UNSUPPORTED(0x0C),
  CHECKPOINT_TIMEOUT(0x40),
  /** The route or steps that the entity names cannot work here. */
  REFUSED(0x41),
  CANCELLED(0x42),
  /** A step or sink failed. */
  PROCESSING_FAILED(0x43),
  /** This node cannot take the entity now, and another may. */
  UNAVAILABLE(0x44),
  TIMED_OUT(0x45),
  /** A worker cannot read a part from where it was said to lie. */
  OUT_OF_REACH(0x46),
  /** A step failed, and would fail again on the same entity. */
  BAD_INPUT(0x47),
  /** A step cannot be trusted with any entity. */
  BROKEN_STEP(0x48),
  /** A server that a step calls has asked for a pause. */
  BUSY(0x49);

  private final int code;

  ErrorCode(int code) {
    this.code = code;
  }

  /** A code that is not known here counts as an internal error. */
  public static ErrorCode of(long code) {
    return Stream.of(values()).filter(known -> known.code == code).findAny().orElse(INTERNAL_ERROR);
  }

  public int code() {
    return code;
  }

  public PipeStreamException because(String reason) {
    return new PipeStreamException(this, reason);
  }
}
