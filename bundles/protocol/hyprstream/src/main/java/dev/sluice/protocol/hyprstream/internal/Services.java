package dev.sluice.protocol.hyprstream.internal;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.protocol.hyprstream.internal.client.Clients;
import dev.sluice.protocol.hyprstream.internal.proxy.Proxy;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** What the service and the connector share. The codec and the providers swap while they run. */
@Component(service = Services.class)
public final class Services {
  final Platform platform;
  final Clients clients;

  /** The proxy that {@code hyprstream:NAME} means. */
  final AtomicReference<@Nullable Proxy> own = new AtomicReference<>();

  @Reference(target = "(" + Codec.FORMAT + "=capnp)", policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Codec capnp;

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
      @Reference(
              cardinality = ReferenceCardinality.AT_LEAST_ONE,
              policyOption = ReferencePolicyOption.GREEDY)
          List<Map.Entry<Map<String, Object>, MessageTransport>> transports,
      @Reference Counters counters,
      @Reference Home home) {
    var wire = new Wire(() -> Codec.required(capnp, "capnp"));
    // The entries compare as their services rank.
    List<MessageTransport> bestLast =
        transports.stream().sorted().map(Map.Entry::getValue).toList();
    platform =
        new Platform(
            new Transports(bestLast), wire, new Crypto(() -> providers), counters, home.keys());
    clients = new Clients(platform);
  }

  /** Checks the place of a store, and opens nothing. */
  Endpoint locate(Option<String> store, Options options) {
    Endpoint location = StoreProvider.locate(options, store);
    StoreProvider.choose(stores, location);
    return location;
  }

  Store open(Endpoint location, String space) throws IOException {
    return StoreProvider.choose(stores, location).open(location, space);
  }

  @Deactivate
  void stop() {
    clients.close();
  }
}
