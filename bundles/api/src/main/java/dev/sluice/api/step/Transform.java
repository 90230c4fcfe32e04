package dev.sluice.api.step;

import dev.sluice.api.stream.ByteStream;
import org.osgi.annotation.versioning.ConsumerType;

/** Makes one stream of one stream. */
@ConsumerType
@FunctionalInterface
public non-sealed interface Transform extends Operation {
  ByteStream apply(ByteStream input);

  /** What the engine calls. Only a transform that works record by record needs the attempt. */
  default ByteStream apply(ByteStream input, Attempt attempt) {
    return apply(input);
  }

  /** Gives up what it has kept from one stream to the next, after the last. Must not block. */
  default void close() {}
}
