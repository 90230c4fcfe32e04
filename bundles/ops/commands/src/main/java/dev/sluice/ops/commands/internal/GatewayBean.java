package dev.sluice.ops.commands.internal;

import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.Status.PluginStatus;
import dev.sluice.api.gateway.Status.RouteStatus;
import dev.sluice.api.gateway.Status.ServiceStatus;
import java.util.List;
import javax.management.DynamicMBean;
import javax.management.StandardMBean;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The MBean, as a service for a JMX whiteboard such as Karaf's. Without one it is never made. */
@Component(service = DynamicMBean.class, property = "jmx.objectname=dev.sluice:type=Gateway")
public final class GatewayBean extends StandardMBean implements GatewayMXBean {
  private final Gateway gateway;

  @Activate
  public GatewayBean(@Reference Gateway gateway) {
    super(GatewayMXBean.class, true);
    this.gateway = gateway;
  }

  @Override
  public List<ServiceStatus> getServices() {
    return gateway.status().services();
  }

  @Override
  public List<RouteStatus> getRoutes() {
    return gateway.status().routes();
  }

  @Override
  public List<GatewayMXBean.Stream> getStreams() {
    return gateway.status().streams().stream()
        .map(
            it ->
                new GatewayMXBean.Stream(
                    it.id(),
                    it.route(),
                    it.metadata().name(),
                    it.started().toString(),
                    it.bytesIn(),
                    it.bytesOut()))
        .toList();
  }

  @Override
  public List<PluginStatus> getPlugins() {
    return gateway.status().plugins();
  }

  @Override
  public List<GatewayMXBean.Failure> getFailures() {
    return gateway.status().failures().stream()
        .map(
            it ->
                new GatewayMXBean.Failure(
                    it.id(), it.route(), it.stream(), it.time().toString(), it.reason()))
        .toList();
  }

  @Override
  public List<String> getWarnings() {
    return gateway.status().warnings();
  }

  @Override
  public boolean cancel(long stream) {
    return gateway.cancel(stream);
  }
}
