package dev.sluice.connector.http.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.transport.http.HttpTransport;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The source {@code http://}. */
@Component(service = Connector.class)
public final class HttpConnector extends WebConnector {
  @Activate
  public HttpConnector(@Reference HttpTransport http) {
    super("http", http);
  }
}
