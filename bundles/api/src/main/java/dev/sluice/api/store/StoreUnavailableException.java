package dev.sluice.api.store;

import dev.sluice.api.stream.OutageException;
import org.jspecify.annotations.Nullable;

/** A store cannot answer now, and may later. Over HTTP this is a 503. */
public final class StoreUnavailableException extends OutageException {
  public StoreUnavailableException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
