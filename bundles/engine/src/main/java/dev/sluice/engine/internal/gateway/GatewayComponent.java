package dev.sluice.engine.internal.gateway;

import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.route.Engine;
import dev.sluice.engine.internal.LocalEngine;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** The supervisor as a service. It drains before the engine stops. */
@Component(service = Gateway.class, immediate = true)
public final class GatewayComponent extends Supervisor {
  @Activate
  public GatewayComponent(
      BundleContext context, @Reference(target = "(sluice.engine=local)") Engine engine) {
    super((LocalEngine) engine, new Inventory(context, ((LocalEngine) engine).plugins()));
  }

  @Deactivate
  void deactivate() {
    drain();
  }
}
