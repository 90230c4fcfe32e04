package dev.sluice.protocol.hyprstream.internal;

import dev.sluice.protocol.hyprstream.StreamKeys;
import java.io.IOException;

/** Opens one end of a stream whose keys are agreed. May block. */
@FunctionalInterface
interface End<T> {
  T open(StreamKeys keys) throws IOException;
}
