package dev.sluice.api.step;

import dev.sluice.api.stream.StreamException;
import org.jspecify.annotations.Nullable;

/** The part is to blame, and would fail in the same way again. So it gets no retry. */
public final class BadInputException extends StreamException {
  public BadInputException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
