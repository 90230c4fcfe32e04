package dev.sluice.engine.internal.gateway;

import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.route.Engine;
import dev.sluice.api.stream.Async;
import dev.sluice.engine.internal.LocalEngine;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceListener;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** The supervisor as a service. It drains before the engine stops. */
@Component(service = Gateway.class, immediate = true)
public final class GatewayComponent extends Supervisor {
  private static final String PLUGINS = "(objectClass=dev.sluice.api.*)";

  private final BundleContext context;
  private final Inventory inventory;
  private final Takeovers takeovers = new Takeovers();
  private final ServiceListener listener = event -> changed(event.getServiceReference());

  /** Until a plug-in from elsewhere has come, there is nothing to note and no provider is asked. */
  private volatile boolean contested;

  @Activate
  public GatewayComponent(
      BundleContext context, @Reference(target = "(sluice.engine=local)") Engine engine)
      throws InvalidSyntaxException {
    this(context, (LocalEngine) engine, new Inventory(context));
    context.addServiceListener(listener, PLUGINS);
    Stream.ofNullable(context.getServiceReferences((String) null, PLUGINS))
        .flatMap(Stream::of)
        .forEach(this::changed);
  }

  private GatewayComponent(BundleContext context, LocalEngine engine, Inventory inventory) {
    super(engine, inventory);
    this.context = context;
    this.inventory = inventory;
  }

  /** A service that leaves is out of the registry by now, though its users may still drain. */
  private void changed(ServiceReference<?> service) {
    Bundle bundle = service.getBundle();
    if (bundle != null && !Takeovers.isBuiltIn(String.valueOf(bundle.getSymbolicName()))) {
      contested = true;
    }
    if (contested && context.getBundle(0).getState() == Bundle.ACTIVE) {
      Async.blocking(
          () -> {
            takeovers.note(inventory);
            return service;
          });
    }
  }

  @Deactivate
  void deactivate() {
    context.removeServiceListener(listener);
    drain();
  }
}
