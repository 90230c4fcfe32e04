package dev.sluice.api.step;

import org.osgi.annotation.versioning.ConsumerType;

/** Where a split would cut a stored input, found without reading all of it. */
@ConsumerType
@FunctionalInterface
public interface Cuts {
  /** The end of the part that begins at an earlier cut, or at 0. Blocks. */
  long after(long start);
}
