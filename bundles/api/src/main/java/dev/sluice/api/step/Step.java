package dev.sluice.api.step;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Plugin;
import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A plug-in that a route names as {@code name[:argument][,key=value]...}. Register it as a service.
 * {@link BlockingStep} is the short way to write one.
 *
 * <p>Names tell the three kinds apart, so that a route's brackets can be read where its steps are
 * not installed: a {@link Split} is named {@code split:X}, a {@link Join} {@code join} or {@code
 * join:X}, and anything else is a {@link Transform}.
 */
@ConsumerType
public interface Step extends Plugin {

  /** The one of {@link #options} that is written after the colon, without its key. */
  default Optional<Option<?>> argument() {
    return Optional.empty();
  }

  /** Whether a worker may run this step with any options that a remote caller chooses. */
  default boolean isRemoteSafe() {
    return false;
  }

  /** The same for options that a caller has chosen, where only some of them are safe. */
  default boolean isRemoteSafe(Options options) {
    return isRemoteSafe();
  }

  /**
   * How many parts it needs at once to do its best, as to fill a batch. Unless the user has set a
   * number, the splits around it have at least that many under way.
   */
  default int gathers(Options options) {
    return 1;
  }

  /**
   * What looks like a mistake in options that are valid. It is shown once, where they were written.
   */
  default List<String> warnings(Options options) {
    return List.of();
  }

  /**
   * Binds the options. The result serves many streams at once, and may see the same bytes twice.
   *
   * @throws ConfigurationException if the options do not go together
   */
  Operation configure(Options options);
}
