package dev.sluice.protocol.pipestream.internal;

import static org.osgi.service.component.annotations.ReferenceCardinality.AT_LEAST_ONE;
import static org.osgi.service.component.annotations.ReferenceCardinality.MULTIPLE;
import static org.osgi.service.component.annotations.ReferenceCardinality.OPTIONAL;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.CertificateAuthority;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.route.Engine;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.protocol.pipestream.internal.client.Fleet;
import dev.sluice.protocol.pipestream.internal.client.Peer;
import dev.sluice.protocol.pipestream.internal.client.WorkerList;
import dev.sluice.protocol.pipestream.internal.document.Concealment;
import dev.sluice.protocol.pipestream.internal.document.Keyring;
import dev.sluice.protocol.pipestream.internal.document.Packing;
import dev.sluice.protocol.pipestream.internal.document.Storage;
import dev.sluice.protocol.pipestream.internal.document.Unpacking;
import dev.sluice.protocol.pipestream.internal.server.Claims;
import dev.sluice.protocol.pipestream.internal.server.Inlets;
import dev.sluice.protocol.pipestream.internal.server.Offer;
import dev.sluice.protocol.pipestream.internal.server.Reaches;
import dev.sluice.protocol.pipestream.internal.server.Server;
import dev.sluice.protocol.pipestream.internal.server.Worker;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.transfer.Node;
import dev.sluice.protocol.pipestream.internal.transfer.OwnerPass;
import dev.sluice.protocol.pipestream.internal.transfer.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.bundle.Requirement;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** What this bundle's three services share: the references, the routes and the lines to workers. */
@Component(service = Hub.class)
// It runs on while the authority is replaced, but cannot make its first keys without one.
@Requirement(
    namespace = "osgi.service",
    filter = "(objectClass=dev.sluice.api.crypto.CertificateAuthority)",
    effective = "active")
public final class Hub {
  private static final String DNS = "dns:";

  /** Stands for a worker in this process. */
  static final String LOCAL = "local";

  /** A worker that has stalled costs a job three times this long. */
  private static final Settings TO_WORKERS = Settings.of(Map.of("keepalive", "5s"));

  private final Node node;
  private final Engine engine;
  private final Concealment concealment;
  private final Inlets inlets = new Inlets();
  private final OwnerPass pass = new OwnerPass();
  private final AtomicInteger services = new AtomicInteger();
  private final Map<String, Peer> workers = new ConcurrentHashMap<>();
  private final Map<String, WorkerList> lists = new ConcurrentHashMap<>();
  private @Nullable Server localWorker;

  @Reference(
      target = "(" + Codec.FORMAT + "=cbor)",
      cardinality = AT_LEAST_ONE,
      policy = DYNAMIC,
      policyOption = GREEDY)
  volatile List<Codec> cbor = List.of();

  @Reference(
      target = "(" + Codec.FORMAT + "=protobuf)",
      cardinality = OPTIONAL,
      policy = DYNAMIC,
      policyOption = GREEDY)
  volatile @Nullable Codec protobuf;

  @Reference(cardinality = AT_LEAST_ONE, policy = DYNAMIC, policyOption = GREEDY)
  volatile List<CryptoProvider> crypto = List.of();

  @Reference(cardinality = MULTIPLE, policy = DYNAMIC, policyOption = GREEDY)
  volatile List<StoreProvider> stores = List.of();

  @Reference(cardinality = OPTIONAL, policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable CertificateAuthority authority;

  @Activate
  public Hub(
      @Reference(policyOption = ReferencePolicyOption.GREEDY) MultiplexedTransport transport,
      @Reference Engine engine,
      @Reference Home home,
      @Reference Spooler spooler,
      @Reference Counters counters) {
    var providers =
        new Providers(
            this::bestCbor,
            () -> Optional.ofNullable(protobuf),
            new Crypto(() -> crypto),
            spooler,
            counters,
            Async::run);
    this.node = new Node(transport, providers, () -> identity(home));
    this.engine = engine;
    this.concealment =
        new Concealment(providers, new Keyring(home.keys().resolve("storage"), providers.crypto()));
  }

  Node node() {
    return node;
  }

  OwnerPass pass() {
    return pass;
  }

  Inlets inlets() {
    return inlets;
  }

  Packing packing(Options options) {
    return new Packing(options, concealment, storage(options));
  }

  Unpacking unpacking(Options options) {
    return new Unpacking(concealment, storage(options));
  }

  private Optional<Storage> storage(Options options) {
    return options
        .find(Packing.STORAGE)
        .map(
            location ->
                new Storage(engine, Endpoint.parse(location, options.base()), concealment.keys()));
  }

  boolean isListening() {
    return services.get() > 0;
  }

  /** Starts the {@code pipestream} service, whose entities go to this gateway's routes. */
  Service serve(Options options) throws IOException {
    Server server = listen(options, inlets, OwnerPass.NONE);
    services.incrementAndGet();
    return new Service() {
      @Override
      public String address() {
        return server.address();
      }

      @Override
      public CompletableFuture<Void> drain(Duration patience) {
        return server.drain(patience);
      }

      @Override
      public void close() {
        server.close();
        services.decrementAndGet();
      }
    };
  }

  /** The workers as they were written. Reads each file, so that a mistake shows now. */
  Fleet fleet(List<String> written, Path base) {
    return new Fleet(
        written.stream().filter(each -> !isRoll(each)).map(this::worker).distinct().toList(),
        written.stream()
            .filter(Hub::isRoll)
            .map(each -> list(each.strip(), base))
            .distinct()
            .toList());
  }

  static boolean isRoll(String written) {
    return written.strip().matches("(?is)@.*|dns:.*:.*");
  }

  private WorkerList list(String written, Path base) {
    if (!written.startsWith("@")) {
      HostPort name = workerAddress(written.substring(DNS.length()));
      return lists.computeIfAbsent(
          DNS + name,
          key ->
              new WorkerList(
                  key, () -> WorkerList.ofName(name), at -> member(at, Optional.of(name.host()))));
    }
    Path file = base.resolve(written.substring(1)).toAbsolutePath().normalize();
    try {
      WorkerList.inFile(file);
    } catch (IOException e) {
      throw new ConfigurationException(
          "cannot read the list of workers: " + StreamException.describe(e), "workers");
    }
    return lists.computeIfAbsent(
        file.toString(),
        key ->
            new WorkerList(key, () -> WorkerList.inFile(file), at -> member(at, Optional.empty())));
  }

  private Peer member(HostPort address, Optional<String> alias) {
    return new Peer(node, TO_WORKERS, address.toString(), () -> address, alias);
  }

  /** The one peer for a worker's address, which all routes share. */
  private Peer worker(String written) {
    String address =
        written.strip().equalsIgnoreCase(LOCAL) ? LOCAL : workerAddress(written).toString();
    return workers.computeIfAbsent(address, name -> peer(name, TO_WORKERS));
  }

  Peer peer(String address, Settings settings) {
    return new Peer(
        node,
        settings,
        address,
        () -> address.equals(LOCAL) ? localWorker() : HostPort.parse(address));
  }

  @Deactivate
  void close() {
    workers.values().forEach(Peer::close);
    lists.values().forEach(WorkerList::close);
    synchronized (this) {
      if (localWorker != null) {
        localWorker.close();
      }
    }
  }

  private synchronized HostPort localWorker() throws IOException {
    if (localWorker == null) {
      Map<String, String> keys = Map.of("listen", "127.0.0.1:0", "worker", "true");
      localWorker =
          listen(Options.parse(PipeStreamService.OPTIONS, keys, Path.of("")), new Inlets(), pass);
    }
    return localWorker.bound();
  }

  private Server listen(Options options, Inlets routes, OwnerPass owner) throws IOException {
    Endpoint location = StoreProvider.locate(options, PipeStreamService.STORE);
    var claims =
        new Claims(
            () -> StoreProvider.choose(stores, location).open(location, "claims"),
            node.providers(),
            options.get(PipeStreamService.CLAIM_EXPIRY),
            options.get(PipeStreamService.CLAIM_QUOTA),
            Clock.systemUTC());
    var worker =
        new Worker(
            engine,
            options.get(PipeStreamService.STEPS),
            options.get(PipeStreamService.WORKERS),
            options.base(),
            owner,
            Reaches.of(engine, options.get(PipeStreamService.REACH), options.base()));
    var offer =
        new Offer(
            routes,
            Optional.of(worker).filter(w -> options.get(PipeStreamService.WORKER)),
            Optional.of(claims),
            Optional.of(unpacking(options)));
    return new Server(node, new Settings(options), options.get(PipeStreamService.LISTEN), offer);
  }

  Codec bestCbor() {
    List<Codec> present = cbor;
    return present.get(present.size() - 1);
  }

  /** Without an authority, keys that are already there still serve. */
  TlsIdentity identity(Home home) throws IOException {
    CertificateAuthority present = authority;
    return present == null ? TlsIdentity.in(home.keys()) : present.identity(home.keys());
  }

  static HostPort workerAddress(String written) {
    try {
      return HostPort.parse(written);
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException(
          "a worker cannot be \""
              + written
              + "\": write local, ssh:HOST, slurm:N, launch:COMMAND, HOST:PORT, dns:NAME:PORT or @FILE",
          "workers");
    }
  }
}
