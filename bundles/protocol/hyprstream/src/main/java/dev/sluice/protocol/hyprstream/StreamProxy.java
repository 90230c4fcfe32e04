package dev.sluice.protocol.hyprstream;

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Service;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** A running proxy. Its addresses have the ports that it really got. */
@ProviderType
public interface StreamProxy extends Service {
  String publishers();

  String subscribers();

  /** Where subscribers may send resumes, if the option of that name is set. */
  Optional<String> resumes();

  /** What it has refused and dropped. */
  Counters counters();
}
