package dev.sluice.protocol.hyprstream;

import dev.sluice.api.stream.StreamException;

/** Part of a stream never came, and the proxy could not supply it. What came before is genuine. */
public final class GapException extends StreamException {
  public GapException(String message) {
    super(message);
  }
}
