package dev.sluice.connector.http.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.transport.http.HttpTransport;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The source {@code https://}. */
@Component(service = Connector.class)
public final class HttpsConnector extends WebConnector {
  @Activate
  public HttpsConnector(@Reference HttpTransport http) {
    super("https", http);
  }
}
