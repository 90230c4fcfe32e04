package dev.sluice.protocol.hyprstream.internal;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.Counters;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.nio.file.Path;

/**
 * What hyprstream needs from outside.
 *
 * @param keys the folder of this node's own keys
 */
public record Platform(
    Transports transports, Wire wire, Crypto crypto, Counters counters, Path keys) {
  /** Counts an event under {@code hyprstream.}. */
  public void count(String event) {
    counters.increment("hyprstream." + event);
  }
}
