package dev.sluice.protocol.iota;

import java.io.IOException;
import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;

/** The service through which a bundle reaches channels as the gateway does. */
@ProviderType
public interface Nodes {
  /** Channels on the installed crypto providers, with their state in the home. */
  Iota iota();

  /**
   * Opens a transport, which the caller closes.
   *
   * @param location the URL of a node, the URI of a store, or a folder
   * @param options {@code token}, {@code ca} and {@code timeout}, for a node
   */
  Transport open(String location, Map<String, ?> options) throws IOException;
}
