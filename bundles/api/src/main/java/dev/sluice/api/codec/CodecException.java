package dev.sluice.api.codec;

/** Bytes or fields that are not the message they should be. */
public final class CodecException extends RuntimeException {

  public CodecException(String message) {
    super(message);
  }

  public CodecException(String message, Throwable cause) {
    super(message, cause);
  }
}
