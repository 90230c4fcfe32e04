package dev.sluice.connector.webhook.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** {@code webhook://HOST[:PORT]/PATH}. */
@Component
public final class WebhookConnector extends DescribedPlugin implements Connector {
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

  /** What a URL cannot hold as it is. */
  private static final Pattern UNFIT = Pattern.compile("[^\\w.~!$&'()*+,;=:@/?%-]+");

  private final HttpTransport http;
  private final Spooler spooler;
  private final Counters counters;

  @Activate
  public WebhookConnector(
      @Reference(policyOption = ReferencePolicyOption.GREEDY) HttpTransport http,
      @Reference Spooler spooler,
      @Reference Counters counters) {
    super(
        "webhook",
        "A server to which each stream is posted, with retries",
        "sluice pipe events/ 'webhook://hooks.example/in?retries=10'",
        TOKEN,
        RETRIES,
        RETRY_DELAY,
        TLS,
        QUERY,
        CA,
        TIMEOUT);
    this.http = http;
    this.spooler = spooler;
    this.counters = counters;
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
      // The endpoint's own path and query have been decoded, which loses %2F and %2B.
      String[] written = endpoint.text().replaceFirst("^[^:]*:(//[^/?]*)?", "").split("\\?", 2);
      var url =
          new URI(
              (options.get(TLS) ? "https://" : "http://")
                  + endpoint.authority().orElse("")
                  + quote(written[0] + (written.length == 2 ? query(written[1]) : "")));
      if (url.getHost() == null
          || url.getUserInfo() != null
          || url.getFragment() != null
          || endpoint.authority().isEmpty()) {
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

  /** The URL's query with its question mark. Only the escapes that give it its form are undone. */
  private static String query(String keys) {
    String key = QUERY.key() + "=";
    return Stream.of(keys.split("&", -1))
        .filter(pair -> pair.startsWith(key))
        .findFirst()
        .map(
            pair ->
                Stream.of(pair.substring(key.length()).split("%26", -1))
                    .map(field -> field.contains("=") ? field : field.replaceFirst("%3[Dd]", "="))
                    .map(field -> field.replace("%2526", "%26"))
                    .collect(Collectors.joining("&", "?", "")))
        .orElse("");
  }

  private static String quote(String text) {
    return UNFIT
        .matcher(text)
        .replaceAll(unfit -> URLEncoder.encode(unfit.group(), UTF_8).replace("+", "%20"));
  }
}
