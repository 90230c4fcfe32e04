package dev.sluice.protocol.pimp.internal;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Options;
import dev.sluice.protocol.pimp.internal.buffer.BufferOptions;
import dev.sluice.protocol.pimp.internal.wire.Names;
import java.net.URI;
import java.util.Optional;
import java.util.UUID;

/**
 * What an endpoint names.
 *
 * @param buffer the URL of its jobs, or none for this gateway's own service
 * @param name the last part of the endpoint
 */
record Target(Optional<URI> buffer, String name) {
  static Target of(Endpoint endpoint, Options options) {
    try {
      if (endpoint.authority().isEmpty()) {
        return new Target(Optional.empty(), Names.route(endpoint.path()));
      }
      String path = endpoint.path();
      int slash = path.lastIndexOf('/');
      String name = path.substring(slash + 1);
      if (!name.isEmpty()) {
        Names.jobId(name);
      }
      String url =
          (options.get(BufferOptions.TLS) ? "https://" : "http://")
              + endpoint.authority().get()
              + path.substring(0, Math.max(0, slash));
      return new Target(Optional.of(Names.httpsOrLoopbackUrl(url)), name);
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException(
          "%s is neither pimp://HOST:PORT/JOB nor pimp:NAME: %s"
              .formatted(endpoint, e.getMessage()));
    }
  }

  Optional<UUID> job() {
    return Names.findJobId(name);
  }
}
