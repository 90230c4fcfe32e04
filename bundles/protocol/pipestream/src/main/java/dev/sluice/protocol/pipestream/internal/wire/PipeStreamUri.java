package dev.sluice.protocol.pipestream.internal.wire;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.transport.HostPort;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The URI of 11.6.1. Its session id names a route.
 *
 * @param scopePath and {@code entityRef} address a detached resource, such as a claim
 */
public record PipeStreamUri(
    HostPort address, String session, List<Long> scopePath, Optional<String> entityRef) {

  /** The draft names no port. */
  public static final int DEFAULT_PORT = 7443;

  /** Where an entity goes that names no route. */
  public static final String DEFAULT_ROUTE = "default";

  private static final Pattern PATH =
      Pattern.compile("/([A-Za-z0-9-]+)(?:/(\\d{1,10}(?:\\.\\d{1,10}){0,7}))?(?:/([A-Za-z0-9]+))?");

  /** Reads a URI whose authority and path have been cut apart. An empty path means the default. */
  public static PipeStreamUri parse(String authority, String path) {
    Matcher parts = PATH.matcher(path.length() <= 1 ? "/" + DEFAULT_ROUTE : path);
    try {
      if (authority.isEmpty() || !parts.matches()) {
        throw new IllegalArgumentException(
            "write pipestream://HOST:PORT/NAME, with letters, digits and hyphens in NAME");
      }
      String scopes = parts.group(2);
      return new PipeStreamUri(
          HostPort.parse(authority.matches(".*:\\d+") ? authority : authority + ":" + DEFAULT_PORT),
          parts.group(1),
          scopes == null
              ? List.of()
              : Stream.of(scopes.split("\\.", -1)).map(Long::valueOf).toList(),
          Optional.ofNullable(parts.group(3)));
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException("pipestream://" + authority + path + ": " + e.getMessage());
    }
  }

  /** Whether it names a route and nothing within it. */
  public boolean isRoute() {
    return scopePath.isEmpty() && entityRef.isEmpty();
  }
}
