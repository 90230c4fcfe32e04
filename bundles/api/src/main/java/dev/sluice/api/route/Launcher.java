package dev.sluice.api.route;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.transport.HostPort;
import java.io.IOException;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/** Starts workers that live for one job, and so may run its commands. */
@ProviderType
public interface Launcher {
  /**
   * Whether a worker is written as one to start. A host called {@code ssh} or {@code slurm} may
   * still be given with its port.
   */
  static boolean starts(String worker) {
    return worker.strip().matches("(?is)(ssh|launch):(?!\\d+$).*|slurm:(?!\\d{4,}$).*");
  }

  /**
   * Checks those of {@code job.workers()} that it {@link #starts}, and starts none yet.
   *
   * @throws dev.sluice.api.plugin.ConfigurationException if one is malformed, or a file to send is
   *     missing
   */
  List<Launch> prepare(PipelineSpec job);

  /** One worker, which is started again if it dies. */
  @ProviderType
  interface Launch extends AutoCloseable {
    String name();

    /** Starts it unless it runs, and blocks until it listens. Its certificate is for localhost. */
    HostPort address() throws IOException;

    /** The keys with which this job alone can call it. Blocks. */
    TlsIdentity identity() throws IOException;

    /** Ends it, and returns at once. */
    @Override
    void close();
  }
}
