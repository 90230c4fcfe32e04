package dev.sluice.api.step;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import org.osgi.annotation.versioning.ConsumerType;

/** Makes one stream of the processed parts, which arrive in their first order. */
@ConsumerType
@FunctionalInterface
public non-sealed interface Join extends Operation {

  /**
   * Joins the parts.
   *
   * @param whole what the parts would be if laid end to end
   */
  ByteStream join(Metadata whole, Parts parts);

  /** Whether the joined stream is just the parts end to end, under the metadata of the whole. */
  default boolean isVerbatim() {
    return false;
  }
}
