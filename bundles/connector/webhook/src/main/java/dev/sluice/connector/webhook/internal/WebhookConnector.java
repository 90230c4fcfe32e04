package dev.sluice.connector.webhook.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpTransport;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code webhook://HOST[:PORT]/PATH}. */
@Component
public final class WebhookConnector implements Connector {
  static final Option<String> TOKEN =
      Option.text("token", "a bearer token to send").optional().secret();
  static final Option<Integer> RETRIES =
      Option.integer("retries", "how often to try again", 0, 100).orElse("5");
  static final Option<Duration> RETRY_DELAY =
      Option.duration("retry-delay", "the first pause, which then doubles").orElse("500ms");
  private static final Option<Boolean> TLS =
      Option.flag("tls", "whether to use HTTPS; only loopback may do without").orElse("true");
  private static final Option<String> QUERY =
      Option.text("query", "the URL's own query, with & written as %26").optional().secret();
  private static final Option<Path> CA =
      Option.path("ca", "the only certificates to trust").optional();
  private static final Option<Duration> TIMEOUT =
      Option.period("timeout", "how long the server may keep a call waiting").orElse("30s");

  private final HttpTransport http;
  private final Spooler spooler;
  private final Counters counters;

  @Activate
  public WebhookConnector(
      @Reference HttpTransport http, @Reference Spooler spooler, @Reference Counters counters) {
    this.http = http;
    this.spooler = spooler;
    this.counters = counters;
  }

  @Override
  public String name() {
    return "webhook";
  }

  @Override
  public String summary() {
    return "A server to which each stream is posted, with retries";
  }

  @Override
  public String example() {
    return "sluice pipe events/ 'webhook://hooks.example/in?retries=10'";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(TOKEN, RETRIES, RETRY_DELAY, TLS, QUERY, CA, TIMEOUT);
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    url(endpoint, options);
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    List<Path> authorities = options.find(CA).stream().toList();
    HttpHandler client =
        http.client(new ClientSettings(authorities, authorities.isEmpty(), options.get(TIMEOUT)));
    URI url = url(endpoint, options);
    // Nothing is sent before the stream has completed, so the receiver never sees half of one.
    return stream ->
        spooler
            .collect(stream)
            .thenCompose(
                body ->
                    Async.attempt(
                            () ->
                                new Delivery(
                                        client, url, options, counters, stream.metadata(), body)
                                    .attempt(0))
                        .whenComplete((unused, failure) -> body.close()));
  }

  private static URI url(Endpoint endpoint, Options options) {
    try {
      var url =
          new URI(
              options.get(TLS) ? "https" : "http",
              endpoint.authority().orElse(""),
              endpoint.path(),
              options.find(QUERY).orElse(null),
              null);
      if (url.getHost() == null || url.getUserInfo() != null) {
        throw new URISyntaxException("", "no host");
      }
      if (!options.get(TLS) && !new HostPort(url.getHost(), 0).isLoopback()) {
        throw new ConfigurationException("tls can be off for loopback only", TLS.key());
      }
      return url;
    } catch (URISyntaxException e) {
      throw new ConfigurationException(endpoint + " is not of the form webhook://HOST/PATH");
    }
  }
}
