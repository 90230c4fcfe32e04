package dev.sluice.protocol.pipestream.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.transport.HostPort;
import dev.sluice.kit.plugin.DescribedPlugin;
import dev.sluice.protocol.pipestream.internal.client.Peer;
import dev.sluice.protocol.pipestream.internal.document.Packing;
import dev.sluice.protocol.pipestream.internal.server.Inlets;
import dev.sluice.protocol.pipestream.internal.server.Offer;
import dev.sluice.protocol.pipestream.internal.server.Server;
import dev.sluice.protocol.pipestream.internal.transfer.Settings;
import dev.sluice.protocol.pipestream.internal.wire.ClaimCheck;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamUri;
import dev.sluice.protocol.pipestream.internal.wire.Policy;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code pipestream://HOST:PORT/NAME} as sink or listening source, and {@code pipestream:NAME}. */
@Component
public final class PipeStreamConnector extends DescribedPlugin implements Connector {
  private static final Option<Policy.Action> ON_FAILURE =
      Option.choice(
              "on-failure",
              "what the receiver does when its route fails or times out: fail, skip, retry or defer",
              Policy.Action.class)
          .optional();
  private static final Option<Integer> RETRIES =
      Option.integer("retries", "how often the receiver tries again", 0, 100).optional();
  private static final Option<Duration> RETRY_DELAY =
      Option.duration("retry-delay", "the time between tries").orElse("1s");
  private static final Option<Duration> TIMEOUT =
      Option.period("timeout", "how long one try may take").optional();
  private static final Pattern CLAIM = Pattern.compile("(?i)all|c[0-9a-f]{16}");

  private final Hub hub;

  @Activate
  public PipeStreamConnector(@Reference Hub hub) {
    super(
        "pipestream",
        "A PipeStream peer to send to, or a port to listen on",
        "sluice pipe notes.txt pipestream://127.0.0.1:7443/inbox",
        Stream.concat(
                Packing.OPTIONS.stream(),
                Settings.with(ON_FAILURE, RETRIES, RETRY_DELAY, TIMEOUT).stream())
            .toList());
    this.hub = hub;
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    new Settings(options).check();
    Packing.check(options);
    PipeStreamUri uri = uri(endpoint);
    if (!uri.scopePath().isEmpty()) {
      throw new ConfigurationException(
          endpoint
              + " names a scope, which exists only inside one connection; end it after the route's name");
    }
    if (!uri.isRoute() && !isClaim(uri)) {
      throw new ConfigurationException(
          endpoint + " names nothing that Sluice has; end it after the route's name");
    }
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    PipeStreamUri uri = uri(endpoint);
    var settings = new Settings(options);
    if (isClaim(uri)) {
      String reference = uri.entityRef().orElseThrow();
      return new ClaimSource(
          peer(uri, settings),
          reference.equalsIgnoreCase("all")
              ? OptionalLong.empty()
              : OptionalLong.of(HexFormat.fromHexDigitsToLong(reference.substring(1))));
    }
    if (endpoint.authority().isPresent()) {
      var inlets = new Inlets();
      var offer =
          new Offer(
              inlets, Optional.empty(), Optional.empty(), Optional.of(hub.unpacking(options)));
      var server = new Server(hub.node(), settings, uri.address(), offer);
      // A command shows only warnings, and its user needs this line to start the sender.
      System.getLogger(getClass().getName())
          .log(
              mode == Source.Mode.ONCE ? Level.WARNING : Level.INFO,
              "ready, listening on " + server.address());
      return new InletSource(uri.session(), inlets, mode, server::close);
    }
    if (!hub.isListening()) {
      throw new IOException(
          endpoint
              + " needs the pipestream service of a gateway; elsewhere, write pipestream://HOST:PORT/"
              + uri.session());
    }
    return new InletSource(uri.session(), hub.inlets(), mode, () -> {});
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) {
    PipeStreamUri uri = uri(endpoint);
    if (!uri.isRoute()) {
      throw new ConfigurationException(endpoint + " cannot be a sink");
    }
    if (endpoint.authority().isEmpty()) {
      return hub.inlets().sink(uri.session());
    }
    Peer peer = peer(uri, new Settings(options));
    Policy policy = policy(options);
    Packing packing = hub.packing(options);
    return new Sink() {
      @Override
      public CompletableFuture<Void> write(ByteStream stream) {
        return peer.send(uri.session(), packing.upload(stream), policy);
      }

      @Override
      public void close() {
        peer.close();
      }
    };
  }

  private Peer peer(PipeStreamUri uri, Settings settings) {
    HostPort address = uri.address();
    return hub.peer(address.host().equals(Hub.LOCAL) ? Hub.LOCAL : address.toString(), settings);
  }

  private static @Nullable Policy policy(Options options) {
    Optional<Integer> retries = options.find(RETRIES);
    if (Stream.of(ON_FAILURE, RETRIES, TIMEOUT)
        .allMatch(option -> options.find(option).isEmpty())) {
      return null;
    }
    Policy.Action action =
        options
            .find(ON_FAILURE)
            .orElse(retries.isPresent() ? Policy.Action.RETRY : Policy.Action.FAIL);
    return new Policy(
        CompletionPolicy.STRICT,
        retries.orElse(action == Policy.Action.RETRY ? 3 : 0),
        options.get(RETRY_DELAY),
        options.find(TIMEOUT).orElse(Policy.FOREVER),
        action,
        action);
  }

  private static PipeStreamUri uri(Endpoint endpoint) {
    return endpoint.authority().isPresent()
        ? PipeStreamUri.parse(endpoint.authority().get(), endpoint.path())
        : PipeStreamUri.parse(Hub.LOCAL, "/" + endpoint.path());
  }

  private static boolean isClaim(PipeStreamUri uri) {
    return uri.session().equals(ClaimCheck.SESSION)
        && uri.scopePath().isEmpty()
        && uri.entityRef().filter(CLAIM.asMatchPredicate()).isPresent();
  }
}
