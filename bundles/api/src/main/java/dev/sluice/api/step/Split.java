package dev.sluice.api.step;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Parts;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Cuts a stream into parts, lazily. The engine reads each part before it asks for the next, and
 * does the buffering, so a split holds little.
 */
@ConsumerType
@FunctionalInterface
public non-sealed interface Split extends Operation {
  Parts split(ByteStream input);
}
