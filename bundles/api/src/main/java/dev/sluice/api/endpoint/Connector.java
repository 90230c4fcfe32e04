package dev.sluice.api.endpoint;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Plugin;
import java.io.IOException;
import java.util.Map;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Opens the endpoints of one URI scheme, which is its {@link #name}. Paths and {@code -} belong to
 * {@code file}. Its {@link #options} are the keys of an endpoint's query. The calls may block.
 */
@ConsumerType
public interface Connector extends Plugin {

  /** The options as written. They stand in the query, unless that belongs to a server. */
  default Map<String, String> keys(Endpoint endpoint) {
    return endpoint.query();
  }

  /** Checks an endpoint, and opens nothing. */
  default void check(Endpoint endpoint, Options options) {}

  /**
   * Whether an endpoint is storage: it can be read again, and a stream that is written again
   * replaces itself. A job can be resumed only between such endpoints.
   */
  default boolean isStorage(Endpoint endpoint) {
    return false;
  }

  /** Opens a source. One that listens is bound when this returns. */
  default Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    throw new ConfigurationException(endpoint + " cannot be a source");
  }

  /** Opens storage for a worker to read parts from. */
  default Reach reach(Endpoint endpoint, Options options) throws IOException {
    throw new ConfigurationException("a worker cannot reach " + endpoint + "; give a folder or S3");
  }

  /** Opens a sink. */
  default Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    throw new ConfigurationException(endpoint + " cannot be a sink");
  }

  /**
   * Opens a sink that is to match a source.
   *
   * @param source what tells that source from others, as {@link
   *     dev.sluice.api.stream.Origin#SOURCE} does
   */
  default Mirror mirror(Endpoint endpoint, Options options, String source) throws IOException {
    throw new ConfigurationException(
        "--sync cannot keep "
            + endpoint
            + " in step; give a folder, index:, jsonl: or opensearch://");
  }
}
