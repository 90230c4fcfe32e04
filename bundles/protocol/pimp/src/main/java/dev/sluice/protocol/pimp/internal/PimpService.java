package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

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
import dev.sluice.kit.plugin.DescribedPlugin;
import dev.sluice.protocol.pimp.internal.buffer.BufferOptions;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** The {@code pimp} service of a gateway file. */
@Component
public final class PimpService extends DescribedPlugin implements ServiceProvider {
  private static final Logger LOG = System.getLogger(PimpService.class.getName());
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
  private final Map<Path, OpenJobs.Writer> writers = new HashMap<>();

  @Reference(
      cardinality = ReferenceCardinality.AT_LEAST_ONE,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile List<StoreProvider> stores = List.of();

  @Activate
  public PimpService(
      @Reference Services services,
      @Reference Routes routes,
      @Reference Home home,
      @Reference(policyOption = ReferencePolicyOption.GREEDY) CertificateAuthority authority) {
    super(
        "pimp",
        "A PIMP buffer, whose jobs HTTP clients start, read and resume",
        "pimp: {listen: \"127.0.0.1:8443\", token: \"${PIMP_TOKEN}\"}",
        Stream.<Option<?>>concat(BufferOptions.ALL.stream(), Stream.of(STORE, CERTIFICATE, KEY, CA))
            .toList());
    platform = services.platform();
    this.routes = routes;
    this.home = home;
    this.authority = authority;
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
      var open = new OpenJobs(store, writerTo(location(options)));
      var server = new Server(platform, routes, store, identity, options);
      routes.started(server, open);
      try {
        open.failAbandoned(server.buffer());
      } catch (IOException | RuntimeException e) {
        LOG.log(Level.WARNING, "pimp: cannot look for jobs that a crash left open", e);
      }
      return new Running(routes, server, open, store);
    } catch (IOException | RuntimeException e) {
      store.close();
      throw e;
    }
  }

  @Deactivate
  synchronized void release() throws IOException {
    for (OpenJobs.Writer writer : writers.values()) {
      writer.lock().close();
    }
  }

  private synchronized OpenJobs.Writer writerTo(Endpoint store) throws IOException {
    String name = UUID.nameUUIDFromBytes(store.toString().getBytes(UTF_8)).toString();
    Path folder = home.data().resolve("pimp-writers").resolve(name);
    OpenJobs.Writer writer = writers.get(folder);
    if (writer == null) {
      writer = OpenJobs.Writer.in(folder);
      writers.put(folder, writer);
    }
    return writer;
  }

  private static Endpoint location(Options options) {
    return StoreProvider.locate(options, STORE);
  }

  private record Running(Routes routes, Server server, OpenJobs open, Store store)
      implements Service {
    @Override
    public String address() {
      return server.address();
    }

    @Override
    public CompletableFuture<Void> drain(Duration patience) {
      routes.drain();
      return completedFuture(null);
    }

    @Override
    public void close() {
      if (routes.isDraining()) {
        open.linger();
      }
      routes.stopped(server);
      server.close();
      store.close();
    }
  }
}
