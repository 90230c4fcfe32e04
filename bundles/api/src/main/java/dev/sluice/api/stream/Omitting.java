package dev.sluice.api.stream;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/** The output of a {@code Transform} that may pass over some of its input, such as a picture. */
@ConsumerType
@FunctionalInterface
public interface Omitting {
  /** What was left out by rule. It is asked once, after the stream has completed. */
  List<Omission> omissions();
}
