package dev.sluice.protocol.pimp.internal;

import dev.sluice.api.codec.Codec;
import dev.sluice.kit.plugin.CurrentCodec;
import dev.sluice.protocol.pimp.Pimp;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@link Pimp} as a service. */
@Component(service = Pimp.class)
public final class PimpComponent extends Pimp {
  @Activate
  public PimpComponent(@Reference Services services) {
    super(
        services.platform().http(),
        new CurrentCodec(() -> Codec.required(services.json, "json")),
        services.platform().crypto());
  }
}
