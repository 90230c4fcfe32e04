package dev.sluice.connector.http.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** A download as a source. The query belongs to the server, so options stand after a {@code #}. */
public abstract class WebConnector extends DescribedPlugin implements Connector {
  private static final Option<Integer> RETRIES =
      Option.integer("retries", "how often in a row to try to continue", 0, 100).orElse("5");
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  @Component(service = Connector.class)
  public static final class Http extends WebConnector {
    @Activate
    public Http(@Reference(policyOption = ReferencePolicyOption.GREEDY) HttpTransport http) {
      super("http", http);
    }
  }

  @Component(service = Connector.class)
  public static final class Https extends WebConnector {
    @Activate
    public Https(@Reference(policyOption = ReferencePolicyOption.GREEDY) HttpTransport http) {
      super("https", http);
    }
  }

  private final HttpTransport http;

  WebConnector(String scheme, HttpTransport http) {
    super(
        scheme,
        "A download, which continues if it breaks",
        "sluice pipe " + scheme + "://data.example/big.csv.gz decompress big.csv",
        Remote.options(RETRIES));
    this.http = http;
  }

  @Override
  public Map<String, String> keys(Endpoint endpoint) {
    String[] halves = endpoint.text().split("#", 2);
    return halves.length == 1
        ? Map.of()
        : Endpoint.parse("keys:?" + halves[1], endpoint.base()).query();
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    remote(endpoint, options);
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    Remote remote = remote(endpoint, options);
    return new DownloadSource(
        new Download(new Redirects(remote.client(http, TIMEOUT), remote), options.get(RETRIES)));
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) {
    throw new ConfigurationException(
        endpoint + " cannot be a sink; post to it with webhook:// or the step http:URL");
  }

  private static Remote remote(Endpoint endpoint, Options options) {
    return new Remote(endpoint.text(), options, Remote::systemVariable);
  }
}
