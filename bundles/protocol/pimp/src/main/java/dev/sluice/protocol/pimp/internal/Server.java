package dev.sluice.protocol.pimp.internal;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.http.ServerSettings;
import dev.sluice.protocol.pimp.PimpServer;
import dev.sluice.protocol.pimp.internal.buffer.Buffer;
import dev.sluice.protocol.pimp.internal.buffer.BufferOptions;
import dev.sluice.protocol.pimp.internal.buffer.Credentials;
import dev.sluice.protocol.pimp.internal.client.Client;
import dev.sluice.protocol.pimp.internal.wire.Names;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A running buffer and trigger endpoint. */
public final class Server implements PimpServer {
  private final Platform platform;
  private final Routes routes;
  private final Options options;
  private final Buffer buffer;
  private final Front front;
  private final HttpHandler network;
  private final List<String> writeOrigins;
  private final HttpTransport.Listener listener;

  /** Listens. The identity's authority is also trusted for the buffers that triggers name. */
  public Server(
      Platform platform, Routes routes, Store store, TlsIdentity identity, Options options)
      throws IOException {
    this.platform = platform;
    this.routes = routes;
    this.options = options;
    Clock clock = Clock.systemUTC();
    var credentials = new Credentials(platform, options, clock);
    writeOrigins = options.get(BufferOptions.WRITE_ORIGINS);
    network =
        platform
            .http()
            .client(new ClientSettings(List.of(identity.authority()), true, Client.TIMEOUT));
    buffer = new Buffer(store, platform.wire(), credentials, options, clock);
    var triggers = new Triggers(platform.wire(), credentials, store, routes, this::wayTo, options);
    front = new Front(platform, buffer, triggers, options.get(BufferOptions.CORS_ORIGINS));
    ServerSettings settings =
        ServerSettings.plain()
            .withTls(identity)
            .withLimits(
                options.get(BufferOptions.TIMEOUT), options.get(BufferOptions.MAX_CONNECTIONS))
            .counting(platform.counters(), "pimp.refused");
    listener = platform.http().listen(options.get(BufferOptions.LISTEN), settings, front);
  }

  @Override
  public URI url() {
    return URI.create("https://" + listener.address());
  }

  @Override
  public String address() {
    return listener.address().toString();
  }

  @Override
  public void onTrigger(String name, UnaryOperator<ByteStream> work) {
    Options defaults = Options.parse(EndpointOptions.ALL, Map.of(), options.base());
    new TriggerSource(routes, Names.route(name), defaults)
        .serve((payload, reply) -> reply.write(work.apply(payload), defaults));
  }

  @Override
  public void close() {
    buffer.close();
    listener.close();
  }

  /** A client of this buffer that stays within the process. */
  Client client(Options clientOptions) {
    return new Client(
        this::inProcess,
        network,
        platform.wire(),
        url(),
        clientOptions,
        options.find(BufferOptions.TOKEN));
  }

  /** Follows a restart of the service, as a client over the network would. */
  private CompletableFuture<HttpResponse> inProcess(HttpRequest request) {
    return routes.server().orElse(this).front.handle(request);
  }

  /** How to reach a trigger's {@code writeUrl}, if it is allowed. */
  private Optional<HttpHandler> wayTo(URI writeUrl) {
    String origin = Names.origin(writeUrl);
    if (writeOrigins.contains(BufferOptions.SELF) && isOwn(origin)) {
      return Optional.of(this::inProcess);
    }
    return writeOrigins.contains(origin) ? Optional.of(network) : Optional.empty();
  }

  private boolean isOwn(String origin) {
    HostPort own = listener.address();
    return Stream.of(own.host(), "localhost", "127.0.0.1")
        .map(host -> Names.origin("https://" + new HostPort(host, own.port())))
        .anyMatch(origin::equals);
  }
}
