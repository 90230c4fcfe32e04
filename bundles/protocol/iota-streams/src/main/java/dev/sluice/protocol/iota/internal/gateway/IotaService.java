package dev.sluice.protocol.iota.internal.gateway;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.http.ServerSettings;
import dev.sluice.kit.plugin.DescribedPlugin;
import dev.sluice.protocol.iota.internal.node.Node;
import dev.sluice.protocol.iota.internal.node.NodeRoutes;
import dev.sluice.protocol.iota.internal.node.StoreNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** The {@code iota} service of a gateway file. */
@Component
public final class IotaService extends DescribedPlugin implements ServiceProvider {
  private static final Option<HostPort> LISTEN =
      Option.of("listen", "the address to serve the node's API on", HostPort::parse)
          .orElse("127.0.0.1:14265");
  private static final Option<String> STORE =
      Option.text("store", "where messages are kept; default: the home's store")
          .orElse(StoreProvider.DEFAULT)
          .secret();
  private static final Option<Long> QUOTA =
      Option.size("quota", "the most that all messages may take in the store").orElse("2GiB");
  private static final Option<Integer> PER_INDEX =
      Option.integer("max-per-index", "the most messages at one address", 1, Node.MAX_RESULTS)
          .orElse("1000");
  private static final Option<Integer> MAX_CONNECTIONS =
      Option.integer("max-connections", "the most open connections", 1, 1_000_000).orElse("4096");
  private static final Option<Path> CERTIFICATE =
      Option.path("certificate", "a PEM certificate chain, to serve HTTPS").optional();
  private static final Option<Path> KEY =
      Option.path("key", "its private key, in PKCS#8").optional();

  private final Services services;
  private final HttpTransport http;
  private final Counters counters;

  @Activate
  public IotaService(
      @Reference Services services,
      @Reference(policyOption = ReferencePolicyOption.GREEDY) HttpTransport http,
      @Reference Counters counters) {
    super(
        "iota",
        "A node that keeps IOTA Streams channels, with the REST API of Chrysalis",
        "iota: {listen: \"127.0.0.1:14265\"}",
        LISTEN,
        STORE,
        QUOTA,
        PER_INDEX,
        Services.TOKEN,
        CERTIFICATE,
        KEY,
        MAX_CONNECTIONS,
        Services.TIMEOUT);
    this.services = services;
    this.http = http;
    this.counters = counters;
  }

  @Override
  public void check(Options options) {
    options.requireTogether(CERTIFICATE, KEY);
    options.requireReadable(List.of(CERTIFICATE, KEY));
    boolean tls = options.find(CERTIFICATE).isPresent();
    Optional<String> token = options.find(Services.TOKEN);
    require(token.filter(String::isBlank).isEmpty(), Services.TOKEN, "token is empty");
    require(
        options.get(LISTEN).isLoopback() || (tls && token.isPresent()),
        LISTEN,
        "listening beyond loopback needs certificate, key and token");

    services.storeProvider(location(options));
  }

  @Override
  public Service start(Options options) throws IOException {
    check(options);
    ServerSettings plain =
        ServerSettings.plain()
            .withLimits(options.get(Services.TIMEOUT), options.get(MAX_CONNECTIONS))
            .counting(counters, "iota.refused");
    ServerSettings settings =
        options
            .find(CERTIFICATE)
            .map(chain -> plain.withTls(new TlsIdentity(chain, chain, options.get(KEY))))
            .orElse(plain);
    Store store = services.storeProvider(location(options)).open(location(options), name());
    try {
      var node = new StoreNode(store, services.hash(), options.get(QUOTA), options.get(PER_INDEX));
      var routes =
          new NodeRoutes(
              node, services::json, options.find(Services.TOKEN).map(String::strip), counters);
      var running = new Running(services, node, http.listen(options.get(LISTEN), settings, routes));
      services.running().add(node);
      return running;
    } catch (IOException | RuntimeException e) {
      store.close();
      throw e;
    }
  }

  private static Endpoint location(Options options) {
    return StoreProvider.locate(options, STORE);
  }

  private static void require(boolean condition, Option<?> option, String otherwise) {
    if (!condition) {
      throw new ConfigurationException(otherwise, option.key());
    }
  }

  private record Running(Services services, StoreNode node, HttpTransport.Listener listener)
      implements Service {
    @Override
    public String address() {
      return listener.address().toString();
    }

    @Override
    public void close() {
      services.running().remove(node);
      listener.close();
      node.store().close();
    }
  }
}
