package dev.sluice.ops.config.internal;

import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.plugin.ServiceProvider;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.metatype.MetaTypeProvider;

/** Offers a Metatype description for routes, and for each kind of service that is installed. */
@Component(
    service = {},
    immediate = true)
public final class Descriptions {
  private final BundleContext context;
  private final Map<Object, ServiceRegistration<?>> offered = new ConcurrentHashMap<>();

  @Activate
  public Descriptions(BundleContext context, @Reference Gateway gateway) {
    this.context = context;
    var route =
        new Description(
            Pids.ROUTE,
            "Sluice route",
            "From a source through steps to sinks",
            gateway.routeOptions());
    offer(gateway, MetaTypeProvider.METATYPE_FACTORY_PID, route);
  }

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  void addProvider(ServiceProvider provider) {
    String name = provider.name();
    var service =
        new Description(
            Pids.SERVICE + name, "Sluice service " + name, provider.summary(), provider.options());
    offer(provider, MetaTypeProvider.METATYPE_PID, service);
  }

  void removeProvider(ServiceProvider provider) {
    withdraw(provider);
  }

  @Deactivate
  void close() {
    offered.keySet().forEach(this::withdraw);
  }

  private void offer(Object owner, String property, Description description) {
    offered.put(
        owner,
        context.registerService(
            MetaTypeProvider.class,
            description,
            FrameworkUtil.asDictionary(Map.of(property, description.pid()))));
  }

  private void withdraw(Object owner) {
    ServiceRegistration<?> registration = offered.remove(owner);
    if (registration != null) {
      registration.unregister();
    }
  }
}
