package dev.sluice.api.stream;

import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The other end is down, full or too busy, so the same stream may get through later. A source that
 * still has the stream tries it again.
 */
public class OutageException extends StreamException {
  public OutageException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** Says where an outage happened, as {@code "CONTEXT: reason"}. */
  public static OutageException at(String context, Throwable failure) {
    return new OutageException(context + ": " + describe(failure), unwrap(failure));
  }

  /** Whether a failure or one of its causes is an outage, which includes a broken socket. */
  public static boolean explains(Throwable failure) {
    return Stream.of(OutageException.class, SocketException.class, UnknownHostException.class)
        .anyMatch(type -> find(failure, type).isPresent());
  }
}
