package dev.sluice.api.route;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** Runs steps in other processes. A protocol offers it, so that the engine need name none. */
@ProviderType
public interface Workers {

  /**
   * Prepares to run {@code job.steps()} on {@code job.workers()}, and reaches none of them yet.
   *
   * @throws ConfigurationException if an address is malformed
   */
  Pool pool(PipelineSpec job);

  /**
   * Makes this process a worker that a {@link Launcher} has started. It runs any step, commands
   * too, for whoever its home's keys trust.
   *
   * @param folder where the commands run
   */
  default Service serve(HostPort address, Path folder) throws IOException {
    throw new IOException("these workers cannot be started by a job");
  }

  /** Workers that all run the same steps. */
  @ProviderType
  interface Pool {

    /** Runs the steps on one whole stream. It never {@link Results#reset resets} the results. */
    CompletableFuture<Void> run(ByteStream input, Results results);

    /** How many parts or streams keep the workers busy. It changes as they come and go. */
    int parallelism();

    /** Begins to hand out the parts of one split. */
    Scatter scatter(Metadata whole);

    /** Ends the workers that it has started, after its last stream. Returns at once. */
    default void close() {}
  }

  /** The parts of one split, on their way to workers. */
  @ProviderType
  interface Scatter {

    /** How many parts keep the workers busy. It changes as they come and go. */
    int parallelism();

    /**
     * Runs the steps on a part, which stays open until the future completes. A lost worker's part
     * moves to another; with none left, the future fails with {@link UnavailableException}.
     */
    CompletableFuture<Void> run(Metadata metadata, Payload part, Results results);

    /** Whether some worker can read from a {@link Stored#location} by itself. */
    CompletableFuture<Boolean> reaches(String location);

    /**
     * Runs the steps on a part that is a stretch of stored bytes, which a worker reads if it can.
     */
    CompletableFuture<Void> run(
        Metadata metadata, Stored whole, long start, long end, Results results);

    /** Says that every part has ended. Completes once the workers agree on how. */
    CompletableFuture<Void> finish();

    void cancel(Throwable reason);
  }

  /** Takes what a worker sends back, one stream after the other. */
  @ProviderType
  interface Results extends Sink {

    /** Notes a part of a nested split that the policy let go. */
    void missing(String description);

    /** Notes what a nested split has left out by rule. */
    default void omitted(Omission omission) {}

    /** Notes which worker has the work now. */
    default void placedOn(String worker) {}

    /** Gives a reason once the results are no longer wanted, so that the worker stops. */
    default CompletableFuture<Throwable> stopped() {
      return new CompletableFuture<>();
    }

    /** Forgets all so far, because the part starts again elsewhere. */
    void reset();
  }

  /** A worker keeps the part as a claim, to be redeemed later. It is not tried again. */
  final class DeferredException extends StreamException {
    public DeferredException(String message) {
      super(message);
    }
  }

  /** The worker that had a whole stream is gone, and another may take it from its start. */
  final class LostException extends OutageException {
    public LostException(String message) {
      super(message, null);
    }
  }

  /** No worker is left. This fails the whole, whatever the policy. */
  final class UnavailableException extends StreamException {
    public UnavailableException(String message) {
      super(message);
    }

    /** For want of workers that may return. */
    public UnavailableException(OutageException outage) {
      super(describe(outage), outage);
    }
  }
}
