package dev.sluice.engine.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.stream.Spooler;
import java.time.Duration;
import org.osgi.framework.BundleContext;

/** The engine's framework properties. A system property of the same name works too. */
final class Settings {
  static final Option<Duration> DRAIN =
      Option.duration("sluice.drain", "how long a departing plug-in waits for its streams")
          .orElse("30s");
  static final Option<Duration> GAP =
      Option.duration("sluice.gap", "how long new streams wait for a plug-in that has just left")
          .orElse("10s");
  static final Option<Long> SPOOL_MEMORY =
      Option.size("sluice.spool.memory", "the memory for bytes that wait")
          .orElse(Long.toString(Spooler.withDefaults().memoryBudget()));
  static final Option<Long> SPOOL_QUOTA =
      Option.size("sluice.spool.quota", "the disk space for bytes that wait")
          .orElse(Long.toString(Spooler.withDefaults().diskQuota()));

  private Settings() {}

  static <T> T read(BundleContext context, Option<T> option) {
    String written = context.getProperty(option.key());
    return option.read(written != null ? written : option.fallback().orElseThrow());
  }
}
