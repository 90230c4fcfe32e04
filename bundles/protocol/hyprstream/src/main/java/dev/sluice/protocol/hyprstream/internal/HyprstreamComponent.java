package dev.sluice.protocol.hyprstream.internal;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.plugin.Home;
import dev.sluice.kit.plugin.CurrentCodec;
import dev.sluice.protocol.hyprstream.Hyprstream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;

/**
 * {@link Hyprstream} as a service. Each bundle gets its own, since closing one fails its streams.
 */
@Component(service = Hyprstream.class, scope = ServiceScope.BUNDLE)
public final class HyprstreamComponent extends Hyprstream {
  @Activate
  public HyprstreamComponent(@Reference Services services, @Reference Home home) {
    super(
        services.platform.transports().ablest(),
        new CurrentCodec(() -> Codec.required(services.capnp, "capnp")),
        services.platform.crypto(),
        home.keys());
  }

  @Deactivate
  void deactivate() {
    close();
  }
}
