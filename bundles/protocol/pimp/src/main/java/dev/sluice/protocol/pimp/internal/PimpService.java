package dev.sluice.protocol.pimp.internal;

import dev.sluice.api.crypto.CertificateAuthority;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.protocol.pimp.internal.buffer.BufferOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** The {@code pimp} service of a gateway file. */
@Component
public final class PimpService implements ServiceProvider {
  private static final Option<String> STORE =
      Option.text("store", "where jobs are kept").orElse(StoreProvider.DEFAULT).secret();
  private static final Option<Path> CERTIFICATE =
      Option.path("certificate", "a PEM certificate chain").optional();
  private static final Option<Path> KEY =
      Option.path("key", "its private key, in PKCS#8").optional();
  private static final Option<Path> CA =
      Option.path("ca", "certificates to trust for a writeUrl").optional();

  private final Platform platform;
  private final Routes routes;
  private final Home home;
  private final CertificateAuthority authority;

  @Reference(
      cardinality = ReferenceCardinality.AT_LEAST_ONE,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile List<StoreProvider> stores = List.of();

  @Activate
  public PimpService(
      @Reference Services services,
      @Reference Routes routes,
      @Reference Home home,
      @Reference CertificateAuthority authority) {
    platform = services.platform();
    this.routes = routes;
    this.home = home;
    this.authority = authority;
  }

  @Override
  public String name() {
    return "pimp";
  }

  @Override
  public String summary() {
    return "a PIMP buffer, with a trigger and a run for each route from pimp:NAME";
  }

  @Override
  public List<Option<?>> options() {
    return Stream.<Option<?>>concat(
            BufferOptions.ALL.stream(), Stream.of(STORE, CERTIFICATE, KEY, CA))
        .toList();
  }

  @Override
  public void check(Options options) {
    if (!options.get(BufferOptions.TLS) && !options.get(BufferOptions.LISTEN).isLoopback()) {
      throw new ConfigurationException("tls can be off for loopback only", BufferOptions.TLS.key());
    }
    options.requireTogether(CERTIFICATE, KEY);
    options.requireReadable(List.of(CERTIFICATE, KEY, CA));
    StoreProvider.choose(stores, location(options));
  }

  @Override
  public Service start(Options options) throws IOException {
    check(options);
    TlsIdentity own = authority.identity(home.keys());
    var identity =
        new TlsIdentity(
            options.find(CA).orElse(own.authority()),
            options.find(CERTIFICATE).orElse(own.certificate()),
            options.find(KEY).orElse(own.key()));
    Store store = StoreProvider.choose(stores, location(options)).open(location(options), name());
    try {
      var server = new Server(platform, routes, store, identity, options);
      routes.started(server);
      return new Running(routes, server, store);
    } catch (IOException | RuntimeException e) {
      store.close();
      throw e;
    }
  }

  private static Endpoint location(Options options) {
    return StoreProvider.locate(options, STORE);
  }

  private record Running(Routes routes, Server server, Store store) implements Service {
    @Override
    public String address() {
      return server.address();
    }

    @Override
    public void close() {
      routes.stopped(server);
      server.close();
      store.close();
    }
  }
}
