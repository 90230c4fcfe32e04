package dev.sluice.api.plugin;

import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Starts what one entry under {@code services:} in a gateway file describes, such as a listener.
 */
@ConsumerType
public interface ServiceProvider extends Plugin {

  /** Checks what the options alone cannot, and starts nothing. */
  default void check(Options options) {}

  /** Returns once the service is ready. May block. */
  Service start(Options options) throws IOException;
}
