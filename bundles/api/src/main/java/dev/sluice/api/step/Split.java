package dev.sluice.api.step;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Stored;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Cuts a stream into parts, lazily. The engine reads each part before it asks for the next, and
 * does the buffering, so a split holds little.
 */
@ConsumerType
@FunctionalInterface
public non-sealed interface Split extends Operation {
  Parts split(ByteStream input);

  /**
   * A split for the rest of an input from any of this one's cuts on. Only a split whose parts, laid
   * end to end, are its input can have one. May block.
   */
  default Optional<Split> ofTheRest(Metadata whole, Stored input) {
    return Optional.empty();
  }

  /**
   * The cuts, if each part is a plain stretch of the input under the input's metadata. May block.
   */
  default Optional<Cuts> cuts(Metadata whole, Stored input) {
    return Optional.empty();
  }
}
