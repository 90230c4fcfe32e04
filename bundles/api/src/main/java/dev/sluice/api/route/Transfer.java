package dev.sluice.api.route;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** One stream on its way through a pipeline. */
@ProviderType
public interface Transfer {

  /** Unique while the engine runs. */
  long id();

  /** The {@link PipelineSpec#name}. */
  String route();

  Metadata metadata();

  Instant started();

  /** Whether it has yet to get its first lane. */
  boolean isWaiting();

  long bytesIn();

  long bytesOut();

  /** The number of parts finished so far. */
  long parts();

  default Tally tally() {
    return Tally.NONE;
  }

  /** The parts that have been split off and not yet joined, in order. */
  List<PartStatus> window();

  /** Each part that the policy let go, named, with the reason. */
  List<String> missing();

  /** What the splits have left out by rule. */
  List<Omission> omissions();

  /** Completes once the sink has committed. */
  CompletableFuture<Void> done();

  void cancel(String reason);
}
