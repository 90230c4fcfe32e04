package dev.sluice.api.step;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The attempt in which a transform runs, for one that works record by record. Such a step can time,
 * retry and put aside a single record, where the engine knows only whole parts.
 */
@ProviderType
public interface Attempt {
  /** How many parts this node has under way at once. */
  int lanes();

  /** How long a record may take. */
  Optional<Duration> timeout();

  /** How often a record that has failed is tried again. */
  int retries();

  /** Does some blocking work that keeps its own time, which the attempt's clock does not count. */
  void offTheClock(Runnable work);

  /** Whether the job goes on without a record that has failed. */
  boolean mayReject();

  /**
   * Leaves records out of the result, with a reason for each, if that {@link #mayReject may be
   * done}. Blocks.
   *
   * @param input that of the stream which they were in
   */
  void reject(Metadata input, Payload records, List<String> reasons);
}
