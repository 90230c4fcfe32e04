package dev.sluice.protocol.hyprstream.internal.client;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.api.transport.message.SocketSettings.Curve;
import dev.sluice.protocol.hyprstream.Publisher;
import dev.sluice.protocol.hyprstream.StreamKeys;
import dev.sluice.protocol.hyprstream.StreamPayload;
import dev.sluice.protocol.hyprstream.Subscriber;
import dev.sluice.protocol.hyprstream.internal.KeyFiles;
import dev.sluice.protocol.hyprstream.internal.Platform;
import dev.sluice.protocol.hyprstream.internal.Transports;
import dev.sluice.protocol.hyprstream.internal.proxy.ProxyOptions;
import dev.sluice.protocol.hyprstream.internal.wire.Chain;
import dev.sluice.protocol.hyprstream.internal.wire.Signer;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Starts publishers and subscribers. Those of one transport share a loop, which starts with the
 * first.
 */
public final class Clients implements AutoCloseable {
  private final Platform platform;
  private final Map<MessageTransport, MessageLoop> loops = new HashMap<>();
  private boolean closed;

  public Clients(Platform platform) {
    this.platform = platform;
  }

  public Publisher publish(MessageAddress address, StreamKeys keys, Options options)
      throws IOException {
    return publish(address, options.find(ClientOptions.SERVER_KEY), keys, options);
  }

  public Publisher publish(
      MessageAddress address, Optional<String> serverKey, StreamKeys keys, Options options)
      throws IOException {
    Line line = line(forPublisher(List.of(address), options), address, serverKey, options);
    Signer signer = new KeyFiles(platform).signer(options.find(ClientOptions.SIGNING_KEY));
    Wire wire = platform.wire();
    var uplink =
        new Uplink(
            line,
            options,
            () ->
                wire.sign(
                    wire.registration(
                        keys.topic(),
                        Instant.now(),
                        options.get(ClientOptions.LIFETIME),
                        options.get(ClientOptions.PACE)),
                    signer));
    var publication =
        new Publication(line.loop(), uplink, new Chain(wire, platform.crypto(), keys), options);
    uplink.start(() -> publication.send(new StreamPayload.Heartbeat("")));
    return publication;
  }

  public Subscriber subscribe(MessageAddress address, StreamKeys keys, Options options)
      throws IOException {
    return subscribe(address, options.find(ClientOptions.SERVER_KEY), keys, options);
  }

  public Subscriber subscribe(
      MessageAddress address, Optional<String> serverKey, StreamKeys keys, Options options)
      throws IOException {
    var subscription =
        new Subscription(
            platform,
            line(
                forSubscriber(List.of(address), serverKey.isPresent(), options),
                address,
                serverKey,
                options),
            keys,
            options);
    subscription.start();
    return subscription;
  }

  /** The transport for a publisher, whose proxy may not be known yet. */
  public MessageTransport forPublisher(List<MessageAddress> proxy, Options options) {
    MessageTransport transport = platform.transports().forSender(options, proxy);
    if (options.get(ClientOptions.PACE)) {
      Transports.require(
          transport, MessageTransport.Ability.PACING, "take part in pacing; add pace=false");
    }
    return transport;
  }

  /** The transport for a subscriber, whose proxy may not be known yet. */
  public MessageTransport forSubscriber(
      List<MessageAddress> proxy, boolean curve, Options options) {
    return platform
        .transports()
        .forSubscriber(
            options,
            Stream.concat(proxy.stream(), options.find(ClientOptions.RESUMES).stream()).toList(),
            curve);
  }

  @Override
  public void close() {
    List<MessageLoop> started;
    synchronized (this) {
      closed = true;
      started = List.copyOf(loops.values());
    }
    started.forEach(MessageLoop::close);
  }

  private Line line(
      MessageTransport transport,
      MessageAddress address,
      Optional<String> serverKey,
      Options options)
      throws IOException {
    ClientOptions.check(options);
    Optional<Curve> curve = Optional.empty();
    if (serverKey.isPresent()) {
      curve =
          Optional.of(
              new Curve(
                  new KeyFiles(platform).curveSecret(options.find(ProxyOptions.CURVE_KEY)),
                  Set.of(serverKey.get())));
    }
    return new Line(loop(transport), address, curve);
  }

  private synchronized MessageLoop loop(MessageTransport transport) {
    if (closed) {
      throw new StreamException("hyprstream has been closed");
    }
    return loops.computeIfAbsent(transport, unused -> transport.open("hyprstream-clients"));
  }
}
