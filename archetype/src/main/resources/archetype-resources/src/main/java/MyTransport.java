package ${package};

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.http.ServerSettings;
import java.io.IOException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Serves as the HTTP transport. Until you put your own here, it counts and asks the built-in one. */
@Component
public class MyTransport implements HttpTransport {
  private final HttpTransport builtIn;
  private final Counters counters;

  @Activate
  public MyTransport(
      @Reference(target = "(service.ranking<=-1)") HttpTransport builtIn,
      @Reference Counters counters) {
    this.builtIn = builtIn;
    this.counters = counters;
  }

  @Override
  public Listener listen(HostPort address, ServerSettings settings, HttpHandler handler)
      throws IOException {
    return builtIn.listen(address, settings, counting(handler));
  }

  @Override
  public HttpHandler client(ClientSettings settings) throws IOException {
    return counting(builtIn.client(settings));
  }

  private HttpHandler counting(HttpHandler handler) {
    return request -> {
      counters.increment("${artifactId}.requests");
      return handler.handle(request);
    };
  }
}
