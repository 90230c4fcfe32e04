package dev.sluice.engine.internal.gateway;

import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.route.Engine;
import dev.sluice.api.stream.Async;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.SharedResources;
import dev.sluice.engine.internal.history.Archive;
import java.time.Duration;
import java.time.InstantSource;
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
  private static final Option<Duration> AGE =
      Option.duration("sluice.history.age", "how long the history keeps a stream").orElse("30d");
  private static final Option<Long> SIZE =
      Option.size("sluice.history.size", "the disk space for the history").orElse("64MiB");

  private final BundleContext context;
  private final Inventory inventory;
  private final Takeovers takeovers = new Takeovers();
  private final ServiceListener listener = event -> changed(event.getServiceReference());

  /** Until a plug-in from elsewhere has come, there is nothing to note and no provider is asked. */
  private volatile boolean contested;

  @Activate
  public GatewayComponent(
      BundleContext context,
      @Reference(target = "(sluice.engine=local)") Engine engine,
      @Reference Home home)
      throws InvalidSyntaxException {
    this(context, (LocalEngine) engine, home, new Inventory(context));
    context.addServiceListener(listener, PLUGINS);
    Stream.ofNullable(context.getServiceReferences((String) null, PLUGINS))
        .flatMap(Stream::of)
        .forEach(this::changed);
  }

  private GatewayComponent(
      BundleContext context, LocalEngine engine, Home home, Inventory inventory) {
    super(
        engine,
        new Archive(
            home.data().resolve("history"),
            new Archive.Bounds(
                SharedResources.setting(context, AGE), SharedResources.setting(context, SIZE)),
            InstantSource.system()),
        inventory);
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
