package dev.sluice.protocol.iota.internal.gateway;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Nodes;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.node.Blake2b;
import dev.sluice.protocol.iota.internal.node.NodeTransport;
import dev.sluice.protocol.iota.internal.node.StoreNode;
import dev.sluice.protocol.iota.internal.session.Arbiter;
import dev.sluice.protocol.iota.internal.session.Turn;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** Gathers what IOTA Streams runs on. The codec and the providers swap while it runs. */
@Component(service = {Services.class, Nodes.class})
public final class Services implements Nodes {
  static final Option<String> TOKEN =
      Option.text("token", "the bearer token that writing to the node needs").optional().secret();
  static final Option<Path> CA = Option.path("ca", "certificates to trust for the node").optional();
  static final Option<Duration> TIMEOUT =
      Option.period(
              "timeout",
              "how long the other side may be slow or idle, and a pipe waits for a packet")
          .orElse("30s");

  private final HttpTransport http;
  private final Home home;
  private final Crypto crypto;
  private final List<StoreNode> running = new CopyOnWriteArrayList<>();

  @Reference(target = "(" + Codec.FORMAT + "=json)", policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Codec json;

  @Reference(
      cardinality = ReferenceCardinality.AT_LEAST_ONE,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile List<CryptoProvider> providers = List.of();

  @Reference(
      cardinality = ReferenceCardinality.AT_LEAST_ONE,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile List<StoreProvider> stores = List.of();

  @Activate
  public Services(
      @Reference(policyOption = ReferencePolicyOption.GREEDY) HttpTransport http,
      @Reference Home home) {
    this.http = http;
    this.home = home;
    crypto = new Crypto(() -> providers);
  }

  @Override
  public Iota iota() {
    return new Iota(crypto).withState(stateFolder());
  }

  @Override
  public Transport open(String location, Map<String, ?> options) throws IOException {
    return open(location, Options.parse(List.of(TOKEN, CA, TIMEOUT), options, Path.of("")));
  }

  Transport open(String location, Options options) throws IOException {
    if (location.matches("(?i)(localhost|[\\d.]+):\\d+")) {
      throw new ConfigurationException("write the node as a URL: http://" + location);
    }
    Endpoint endpoint = Endpoint.parse(location, options.base());
    return switch (endpoint.scheme()) {
      case "http", "https" -> node(endpoint, options);
      case "file" -> iota().folder(options.base().resolve(endpoint.path()));
      default -> iota().store(storeProvider(endpoint).open(endpoint, "iota"));
    };
  }

  /** The node of this gateway's service, which follows a restart of it. */
  Transport own() {
    return new OwnNode(
        () ->
            new NodeTransport(
                running.stream()
                    .findFirst()
                    .orElseThrow(
                        () ->
                            new StreamException(
                                "no iota service runs here; add one under services:, or write iota://HOST:PORT/ADDRESS or node=")),
                hash(),
                () -> {}));
  }

  /** The nodes of the services that run. */
  List<StoreNode> running() {
    return running;
  }

  StoreProvider storeProvider(Endpoint location) {
    return StoreProvider.choose(stores, location);
  }

  Path stateFolder() {
    return home.data().resolve("iota");
  }

  Crypto crypto() {
    return crypto;
  }

  Blake2b hash() {
    return new Blake2b(crypto);
  }

  Codec json() {
    return Codec.required(json, "json");
  }

  private Transport node(Endpoint endpoint, Options options) throws IOException {
    URI url = urlOf(endpoint);
    Optional<String> token =
        options
            .find(TOKEN)
            .or(() -> Optional.ofNullable(System.getenv("IOTA_TOKEN")))
            .map(String::strip)
            .filter(text -> !text.isEmpty());
    if (token.isPresent()
        && url.getScheme().equals("http")
        && !new HostPort(url.getHost(), 0).isLoopback()) {
      throw new ConfigurationException("a token goes to " + url.getHost() + " over https only");
    }
    List<Path> trusted =
        options
            .find(CA)
            .map(List::of)
            .orElseGet(
                () ->
                    Stream.of(TlsIdentity.in(home.keys()).authority())
                        .filter(Files::exists)
                        .toList());
    HttpHandler client =
        http.client(new ClientSettings(trusted, options.find(CA).isEmpty(), options.get(TIMEOUT)));
    return iota()
        .node(
            request ->
                client.handle(
                    token
                        .map(secret -> request.withHeader("authorization", "Bearer " + secret))
                        .orElse(request)),
            json(),
            url);
  }

  private static URI urlOf(Endpoint endpoint) {
    try {
      var url = new URI(endpoint.toString());
      if (url.getHost() == null) {
        throw new URISyntaxException(url.toString(), "no host");
      }
      return url;
    } catch (URISyntaxException e) {
      throw new ConfigurationException(
          endpoint + " is not the URL of a node, such as http://127.0.0.1:14265");
    }
  }

  private record OwnNode(Supplier<NodeTransport> current) implements Transport, Arbiter {
    @Override
    public void send(Address address, Bytes message) {
      current.get().send(address, message);
    }

    @Override
    public Stream<Bytes> fetch(Address address) {
      return current.get().fetch(address);
    }

    @Override
    public Turn turnAmongWriters(Bytes channel, Identifier writer) {
      return current.get().turnAmongWriters(channel, writer);
    }

    @Override
    public String toString() {
      return "this gateway's node";
    }
  }
}
