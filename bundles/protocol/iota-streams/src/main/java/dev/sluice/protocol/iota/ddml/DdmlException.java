package dev.sluice.protocol.iota.ddml;

/**
 * A message that is malformed, forged or not for this reader, or a value that cannot be wrapped.
 */
public final class DdmlException extends RuntimeException {
  public DdmlException(String message) {
    super(message);
  }
}
