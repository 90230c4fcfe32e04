package dev.sluice.protocol.iota.internal.gateway;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.transport.HostPort;
import dev.sluice.kit.plugin.DescribedPlugin;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.internal.session.Seat;
import dev.sluice.protocol.iota.internal.session.SubscriberSession;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The endpoints {@code iota://HOST:PORT/ADDRESS} and {@code iota:ADDRESS}. */
@Component
public final class IotaConnector extends DescribedPlugin implements Connector {
  private final Services services;
  private final Spooler spooler;

  @Activate
  public IotaConnector(@Reference Services services, @Reference Spooler spooler) {
    super(
        "iota",
        "A signed and encrypted IOTA Streams channel",
        "sluice pipe notes.txt \"iota:$ADDRESS?node=messages&seed-file=author.seed\"",
        EndpointOptions.ALL);
    this.services = services;
    this.spooler = spooler;
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    announcement(endpoint);
    location(endpoint, options);
    if (options.find(EndpointOptions.PSK_FILE).isEmpty()) {
      requireSeed(options);
    }
    options.requireReadable(
        List.of(EndpointOptions.SEED_FILE, EndpointOptions.PSK_FILE, Services.CA));
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    return new ChannelSource(open(endpoint, options), spooler, options, mode);
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    requireSeed(options);
    return new ChannelSink(open(endpoint, options));
  }

  private Membership open(Endpoint endpoint, Options options) throws IOException {
    check(endpoint, options);
    Optional<Path> pskFile = options.find(EndpointOptions.PSK_FILE);
    Optional<Seed> preShared =
        pskFile.isEmpty() ? Optional.empty() : Optional.of(Seed.read(pskFile.get()));
    Optional<Path> seedFile = options.find(EndpointOptions.SEED_FILE);
    Seed seed = seedFile.isEmpty() ? preShared.orElseThrow().asReader() : Seed.read(seedFile.get());
    Optional<String> location = location(endpoint, options);
    Transport transport =
        location.isEmpty() ? services.own() : services.open(location.get(), options);
    return new Membership(
        services,
        transport,
        () -> {
          var seat =
              new Seat(services.crypto(), transport, seed, Optional.of(services.stateFolder()));
          var user = new SubscriberSession(seat, announcement(endpoint));
          options.find(EndpointOptions.BRANCH).ifPresent(user::useBranch);
          preShared.ifPresent(user::hold);
          if (options.get(EndpointOptions.UNPROTECTED)) {
            user.allowUnprotected();
          }
          return user;
        });
  }

  private static void requireSeed(Options options) {
    if (options.find(EndpointOptions.SEED_FILE).isEmpty()) {
      throw new ConfigurationException(
          "\"seed-file\" is required; only a source can do with \"psk-file\" alone",
          EndpointOptions.SEED_FILE.key());
    }
  }

  private static Address announcement(Endpoint endpoint) {
    try {
      return Address.parse(endpoint.path().replaceFirst("^/", ""));
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException(
          endpoint
              + " must end in the address that \"sluice channel create\" printed: "
              + e.getMessage());
    }
  }

  /** Nothing for this gateway's own service. */
  private static Optional<String> location(Endpoint endpoint, Options options) {
    Optional<String> node = options.find(EndpointOptions.NODE);
    Optional<String> authority = endpoint.authority().filter(text -> !text.isEmpty());
    if (authority.isEmpty()) {
      return node;
    }
    if (node.isPresent()) {
      throw new ConfigurationException(
          "give HOST:PORT or node=, not both", EndpointOptions.NODE.key());
    }
    try {
      HostPort address = HostPort.parse(authority.get());
      boolean plain = address.isLoopback() && options.find(Services.CA).isEmpty();
      return Optional.of((plain ? "http://" : "https://") + address);
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException(
          "write iota://HOST:PORT/ADDRESS, as in iota://127.0.0.1:14265/...");
    }
  }
}
