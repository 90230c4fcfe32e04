package dev.sluice.protocol.pimp.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.http.ServerSettings;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.PimpServer;
import dev.sluice.protocol.pimp.internal.buffer.Buffer;
import dev.sluice.protocol.pimp.internal.buffer.BufferOptions;
import dev.sluice.protocol.pimp.internal.buffer.Credentials;
import dev.sluice.protocol.pimp.internal.client.Client;
import dev.sluice.protocol.pimp.internal.client.Sender;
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
    var triggers = new Triggers(platform.wire(), credentials, store, this::wayTo, options);
    var admission = new Admission(credentials, routes, options);
    front =
        new Front(
            platform,
            buffer,
            (name, request) ->
                admission.admit(name, request, ticket -> triggers.accept(name, ticket)),
            (name, request) -> admission.admit(name, request, ticket -> run(ticket, request)),
            options.get(BufferOptions.CORS_ORIGINS));
    ServerSettings settings =
        ServerSettings.plain()
            .withLimits(
                options.get(BufferOptions.TIMEOUT), options.get(BufferOptions.MAX_CONNECTIONS))
            .withIdle(options.get(BufferOptions.IDLE))
            .counting(platform.counters(), "pimp.refused");
    listener =
        platform
            .http()
            .listen(
                options.get(BufferOptions.LISTEN),
                options.get(BufferOptions.TLS) ? settings.withTls(identity) : settings,
                front);
    buffer.start();
  }

  @Override
  public URI url() {
    return URI.create(scheme() + listener.address());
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

  Buffer buffer() {
    return buffer;
  }

  /** A client of this buffer that stays within the process. */
  Client client(Options clientOptions) {
    return new Client(
            this::inProcess,
            network,
            platform.wire(),
            url(),
            clientOptions,
            options.find(BufferOptions.TOKEN))
        .beside(buffer::nearby);
  }

  /** Follows a restart of the service, as a client over the network would. */
  private CompletableFuture<HttpResponse> inProcess(HttpRequest request) {
    return routes.server().orElse(this).front.handle(request);
  }

  private CompletableFuture<HttpResponse> run(Admission.Ticket ticket, HttpRequest request) {
    return Run.start(
        ticket,
        request,
        platform.wire(),
        buffer,
        (job, sending) ->
            Sender.ofRun(
                this::inProcess,
                platform.wire(),
                url().resolve(chunksPath(job)),
                job,
                sending,
                buffer.nearby(job.id())));
  }

  /** How to reach a trigger's {@code writeUrl}. Throws if that is not allowed. */
  private Triggers.Way wayTo(Job job, String url) {
    URI writeUrl =
        options.get(BufferOptions.TLS) ? Names.httpsUrl(url) : Names.httpsOrLoopbackUrl(url);
    String origin = Names.origin(writeUrl);
    boolean own = isOwn(origin);
    if (!writeOrigins.contains(origin) && !(own && writeOrigins.contains(BufferOptions.SELF))) {
      throw new HttpException(403, origin + " is not among the write-origins");
    }
    if (!own) {
      return new Triggers.Way(
          () -> completedFuture(null),
          sending ->
              new Sender(network, platform.wire(), writeUrl, job, sending, Optional.empty()));
    }
    if (!writeUrl.getRawPath().equalsIgnoreCase(chunksPath(job))) {
      throw new HttpException(400, "the path of this job's writeUrl is " + chunksPath(job));
    }
    return new Triggers.Way(
        () -> buffer.requireWritable(job),
        sending ->
            new Sender(
                this::inProcess,
                platform.wire(),
                writeUrl,
                job,
                sending,
                Optional.of(buffer.nearby(job.id()))));
  }

  private static String chunksPath(Job job) {
    return "/pimp/" + job.id() + "/chunks";
  }

  private boolean isOwn(String origin) {
    HostPort own = listener.address();
    return Stream.of(own.host(), "localhost", "127.0.0.1")
        .map(host -> Names.origin(scheme() + new HostPort(host, own.port())))
        .anyMatch(origin::equals);
  }

  private String scheme() {
    return options.get(BufferOptions.TLS) ? "https://" : "http://";
  }
}
