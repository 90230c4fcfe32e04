package dev.sluice.api.step;

import dev.sluice.api.stream.StreamException;

/** The step cannot be trusted with any input. No policy lets that go, and it ends the whole job. */
public final class BrokenStepException extends StreamException {
  public BrokenStepException(String message) {
    super(message);
  }
}
