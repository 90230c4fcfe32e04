package dev.sluice.api.step;

import dev.sluice.api.stream.ByteStream;
import org.osgi.annotation.versioning.ConsumerType;

/** Makes one stream of one stream. */
@ConsumerType
@FunctionalInterface
public non-sealed interface Transform extends Operation {
  ByteStream apply(ByteStream input);
}
