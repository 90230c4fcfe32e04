package dev.sluice.api.endpoint;

import dev.sluice.api.stream.StreamException;

/** Whoever read a sink's output has stopped, as {@code head} does. No later stream can reach it. */
public final class ReaderGoneException extends StreamException {
  public ReaderGoneException(String message, Throwable cause) {
    super(message, cause);
  }
}
