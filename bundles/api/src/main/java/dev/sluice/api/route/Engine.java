package dev.sluice.api.route;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Reach;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Service;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Builds routes from the plug-ins present. What it returns holds a lease on those plug-ins until it
 * is closed. Each method throws {@link ConfigurationException} for what cannot work.
 */
@ProviderType
public interface Engine {

  /**
   * Each stream gets the best steps present when it starts, and keeps them to its end. While a step
   * is being swapped, streams wait for it a bounded time.
   */
  Pipeline pipeline(PipelineSpec spec);

  /**
   * Starts steps that {@linkplain PipelineSpec#joinsSource join a source}: its streams are the
   * parts of one whole, which is called {@code name}.
   */
  Transfer join(PipelineSpec spec, Source source, String name, Sink sink);

  /** Opens a job's sink and its journal, for a source that yields {@code many} streams or one. */
  ResumableJob resumable(PipelineSpec spec, Endpoint from, Endpoint to, boolean many)
      throws IOException;

  /** Checks a job, and says for each step where it would run. It opens and runs nothing. */
  List<String> explain(PipelineSpec spec, Endpoint from, Endpoint to, boolean resume);

  Source source(Endpoint endpoint, Source.Mode mode) throws IOException;

  /** What is written through one sink is one job, in which no stream replaces another. */
  Sink sink(Endpoint endpoint, Sink.Mode mode) throws IOException;

  Reach reach(Endpoint endpoint) throws IOException;

  /** Starts a service, with the keys that a gateway file would give it. */
  Service service(String name, Map<String, ?> options, Path base) throws IOException;

  /** The streams under way. */
  List<Transfer> transfers();
}
