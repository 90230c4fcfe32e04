package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.osgi.service.component.annotations.ReferenceCardinality.OPTIONAL;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/**
 * {@code opensearch://HOST:PORT/INDEX}, which also serves Elasticsearch, whose bulk API is the
 * same.
 */
@Component
public final class ClusterConnector extends DescribedPlugin implements Connector {
  private static final Option<String> USER =
      Option.text("user", "for basic authentication").optional();
  private static final Option<String> PASSWORD =
      Option.text("password", "that user's password").orElse("").secret();
  private static final Option<String> API_KEY =
      Option.text("api-key", "an encoded Elasticsearch API key").optional().secret();
  private static final Option<Boolean> TLS =
      Option.flag("tls", "whether to use HTTPS; only loopback may do without").orElse("true");
  private static final Option<Path> CA =
      Option.path("ca", "the only certificates to trust").optional();
  private static final Option<Integer> RETRIES =
      Option.integer("retries", "how often to try again", 0, 100).orElse("8");

  /** Longer than the minute for which a bulk request waits for its shards. */
  private static final Duration TIMEOUT = Duration.ofSeconds(90);

  private final HttpTransport http;
  private final Counters counters;

  @Reference(target = "(" + Codec.FORMAT + "=json)", policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable Codec json;

  @Reference(policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable TextDecoder decoder;

  @Reference(target = Search.EMBED, cardinality = OPTIONAL, policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable Step embed;

  @Activate
  public ClusterConnector(
      @Reference(policyOption = GREEDY) HttpTransport http, @Reference Counters counters) {
    super(
        "opensearch",
        "An index in OpenSearch or Elasticsearch",
        "sluice pipe letters/ text opensearch://search.example:9200/letters",
        Search.optionsWith(USER, PASSWORD, API_KEY, TLS, CA, RETRIES));
    this.http = http;
    this.counters = counters;
  }

  @Override
  public boolean isStorage(Endpoint endpoint) {
    return true;
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    String server = endpoint.authority().orElse("");
    if (!server.matches("[\\w.\\[\\]:-]+:\\d+")
        || !endpoint.path().matches("/[a-z0-9.][a-z0-9._-]{0,254}")) {
      throw new ConfigurationException(
          endpoint + " is not of the form opensearch://HOST:PORT/INDEX, with INDEX in lower case");
    }
    if (!options.get(TLS) && !HostPort.parse(server).isLoopback()) {
      throw new ConfigurationException("tls can be off for loopback only", TLS.key());
    }
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    Cluster.Server server = connect(endpoint, options);
    return new ClusterSink(
        bulk(endpoint, endpoint.path(), options, server),
        reader(endpoint, options, server),
        this::read);
  }

  @Override
  public Mirror mirror(Endpoint endpoint, Options options, String source) throws IOException {
    Cluster.Server server = connect(endpoint, options);
    return new ClusterMirror(
        bulk(endpoint, endpoint.path(), options, server),
        bulk(endpoint, ClusterMirror.statesOf(endpoint.path()), options, server),
        reader(endpoint, options, server),
        source,
        this::read);
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    return new Search(options, embed, this::codec)
        .run(reader(endpoint, options, connect(endpoint, options)));
  }

  private Cluster.Server connect(Endpoint endpoint, Options options) throws IOException {
    List<Path> authorities = options.find(CA).stream().toList();
    HttpHandler client =
        http.client(new ClientSettings(authorities, authorities.isEmpty(), TIMEOUT));
    String server =
        (options.get(TLS) ? "https://" : "http://") + endpoint.authority().orElseThrow();
    Optional<String> authorization =
        options
            .find(USER)
            .map(
                user ->
                    "Basic "
                        + Base64.getEncoder()
                            .encodeToString((user + ":" + options.get(PASSWORD)).getBytes(UTF_8)))
            .or(() -> options.find(API_KEY).map(key -> "ApiKey " + key));
    return (method, path, body) -> {
      HttpRequest bare = HttpRequest.of(method, URI.create(server + path));
      String type = path.endsWith("/_bulk") ? "application/x-ndjson" : "application/json";
      HttpRequest request = body == null ? bare : bare.withBody(type, body);
      return client.handle(
          authorization.map(value -> request.withHeader("authorization", value)).orElse(request));
    };
  }

  private Bulk bulk(Endpoint endpoint, String index, Options options, Cluster.Server server) {
    return new Bulk(
        endpoint.toString(),
        body -> server.call("POST", index + "/_bulk", body),
        this::codec,
        options.get(RETRIES),
        counters);
  }

  private ClusterReader reader(Endpoint endpoint, Options options, Cluster.Server server) {
    return new ClusterReader(
        new Cluster(endpoint.toString(), server, this::codec, options.get(RETRIES)),
        endpoint.path());
  }

  private CompletableFuture<Text> read(ByteStream stream) {
    return Text.read(stream, decoder);
  }

  private Codec codec() {
    return Codec.required(json, "json");
  }
}
