package dev.sluice.transport.http;

import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.http.ServerSettings;
import dev.sluice.transport.http.internal.Clients;
import dev.sluice.transport.http.internal.Server;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** HTTP/1.1: servers and clients on Netty. */
@Component(service = HttpTransport.class, property = "service.ranking:Integer=-1")
public final class Http implements HttpTransport, AutoCloseable {
  private final Set<Listener> listeners = ConcurrentHashMap.newKeySet();
  private final Clients clients = new Clients();

  /** Starts no thread until it is used. */
  public Http() {}

  @Override
  public Listener listen(HostPort address, ServerSettings settings, HttpHandler handler)
      throws IOException {
    Listener listener = new Server(address, settings, handler, listeners::remove);
    listeners.add(listener);
    return listener;
  }

  @Override
  public HttpHandler client(ClientSettings settings) throws IOException {
    return clients.create(settings);
  }

  /** Closes the listeners that are left. */
  @Deactivate
  @Override
  public void close() {
    listeners.forEach(Listener::close);
    clients.close();
  }
}
