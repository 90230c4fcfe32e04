package dev.sluice.protocol.hyprstream.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.kit.plugin.DescribedPlugin;
import dev.sluice.protocol.hyprstream.Publisher;
import dev.sluice.protocol.hyprstream.Subscriber;
import dev.sluice.protocol.hyprstream.internal.client.ClientOptions;
import dev.sluice.protocol.hyprstream.internal.exchange.Exchange;
import dev.sluice.protocol.hyprstream.internal.exchange.FileExchange;
import dev.sluice.protocol.hyprstream.internal.exchange.StoreExchange;
import dev.sluice.protocol.hyprstream.internal.proxy.Proxy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The endpoints {@code hyprstream://HOST:PORT/NAME} and {@code hyprstream:NAME}. */
@Component
public final class HyprstreamConnector extends DescribedPlugin implements Connector {
  private static final int MAX_STREAMS = 64;
  private static final Option<String> STORE =
      Option.text("store", "where the two ends swap public keys; default: the home's store")
          .orElse(StoreProvider.DEFAULT)
          .secret();
  private static final Option<Path> PUBLIC_KEY =
      Option.path("public-key", "a file to write this end's fresh key to").optional();
  private static final Option<Path> PEER_KEY =
      Option.path("peer-key", "the file in which the other end's will appear").optional();
  private static final Option<Path> SOCKET =
      Option.path("socket", "the proxy's Unix socket, in place of a host").optional();

  /** Where a proxy is, and the CURVE key to expect of it. */
  private record Target(MessageAddress address, Optional<String> serverKey) {}

  private final Services services;

  @Activate
  public HyprstreamConnector(@Reference Services services) {
    super(
        "hyprstream",
        "An authenticated token stream through a hyprstream proxy",
        "sluice pipe hyprstream://127.0.0.1:5556/chat -",
        Stream.concat(
                Stream.<Option<?>>of(STORE, PUBLIC_KEY, PEER_KEY, SOCKET),
                ClientOptions.ALL.stream())
            .toList());
    this.services = services;
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    streamName(endpoint);
    services.clients.forSubscriber(remote(endpoint, options).stream().toList(), false, options);
    ClientOptions.check(options);
    services.locate(STORE, options);
    Optional<Path> own = options.find(PUBLIC_KEY);
    Optional<Path> peer = options.find(PEER_KEY);
    if (own.isPresent() != peer.isPresent() || (own.isPresent() && own.equals(peer))) {
      throw new ConfigurationException(
          "public-key and peer-key go together, and name two files", PUBLIC_KEY.key());
    }
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    check(endpoint, options);
    if (mode == Source.Mode.ONCE) {
      target(endpoint, options, Proxy::subscribers);
    }
    End<Subscriber> subscribers =
        keys -> {
          Target target = target(endpoint, options, Proxy::subscribers);
          return services.clients.subscribe(target.address, target.serverKey, keys, options);
        };
    return new TokenSource(
        streamName(endpoint),
        services.platform.crypto(),
        exchange(endpoint, options),
        subscribers,
        mode,
        MAX_STREAMS);
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    check(endpoint, options);
    MessageTransport transport =
        services.clients.forPublisher(remote(endpoint, options).stream().toList(), options);
    if (options.find(PUBLIC_KEY).isPresent()) {
      Transports.require(
          transport,
          MessageTransport.Ability.CONFIRMED_FINISH,
          "confirm that the proxy has read everything; swap keys through store=");
    }
    if (mode == Sink.Mode.ONE) {
      target(endpoint, options, Proxy::publishers);
    } else if (options.find(PUBLIC_KEY).isPresent()) {
      throw new ConfigurationException(
          "public-key and peer-key serve one stream; use store= for many", PUBLIC_KEY.key());
    }
    // A bad key must fail before a subscriber's offer is taken, and a new one has to be copied to
    // the proxy.
    new KeyFiles(services.platform).signer(options.find(ClientOptions.SIGNING_KEY));
    End<Publisher> publishers =
        keys -> {
          Target target = target(endpoint, options, Proxy::publishers);
          return services.clients.publish(target.address, target.serverKey, keys, options);
        };
    return new TokenSink(
        endpoint.toString(),
        services.platform.crypto(),
        exchange(endpoint, options),
        publishers,
        options.get(ClientOptions.TIMEOUT));
  }

  private Exchange exchange(Endpoint endpoint, Options options) throws IOException {
    return options.find(PUBLIC_KEY).isPresent()
        ? new FileExchange(options.get(PUBLIC_KEY), options.get(PEER_KEY))
        : new StoreExchange(
            services.open(services.locate(STORE, options), "hyprkeys"), streamName(endpoint));
  }

  private Target target(Endpoint endpoint, Options options, Function<Proxy, String> side) {
    Optional<MessageAddress> remote = remote(endpoint, options);
    if (remote.isPresent()) {
      return new Target(remote.get(), options.find(ClientOptions.SERVER_KEY));
    }
    Proxy own = services.own.get();
    if (own == null) {
      throw new ConfigurationException(
          endpoint
              + " means this gateway's hyprstream service, and none runs; write hyprstream://HOST:PORT/NAME");
    }
    MessageAddress address =
        MessageAddress.parse(side.apply(own).replace("//0.0.0.0:", "//127.0.0.1:"));
    return new Target(address, own.serverKey(address));
  }

  private static Optional<MessageAddress> remote(Endpoint endpoint, Options options) {
    Optional<String> host = endpoint.authority().filter(text -> !text.isEmpty());
    if (host.isPresent() && options.find(SOCKET).isPresent()) {
      throw new ConfigurationException("give a host or socket=, not both", SOCKET.key());
    }
    try {
      return host.<MessageAddress>map(text -> new MessageAddress.Tcp(HostPort.parse(text)))
          .or(() -> options.find(SOCKET).map(MessageAddress.Ipc::new));
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException(
          endpoint + " names no proxy; write hyprstream://HOST:PORT/NAME");
    }
  }

  private static String streamName(Endpoint endpoint) {
    String name = endpoint.path().replaceFirst("^/", "");
    if (!name.matches("[\\w.-]{0,128}")) {
      throw new ConfigurationException(
          "the name in " + endpoint + " is up to 128 letters, digits, dots and hyphens");
    }
    return name.isEmpty() ? "default" : name;
  }
}
