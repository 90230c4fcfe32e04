package dev.sluice.api.stream;

/** The outcome of a stream that somebody stopped on purpose. It is never retried. */
public final class CancelledException extends StreamException {

  public CancelledException(String message) {
    super(message);
  }
}
