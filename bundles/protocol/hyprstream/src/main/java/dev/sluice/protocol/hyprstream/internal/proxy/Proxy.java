package dev.sluice.protocol.hyprstream.internal.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.api.transport.message.SocketSettings.Curve;
import dev.sluice.api.transport.message.SocketSettings.Role;
import dev.sluice.protocol.hyprstream.StreamProxy;
import dev.sluice.protocol.hyprstream.internal.KeyFiles;
import dev.sluice.protocol.hyprstream.internal.Platform;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Joins a {@link Forwarder} to its sockets and to the clock, on a loop of its own. */
public final class Proxy implements StreamProxy {
  private static final int MAX_REQUEST = 512;
  private static final Duration TICK = Duration.ofMillis(100);
  private static final Clock CLOCK = Clock.systemUTC();

  private final Platform platform;
  private final Options options;
  private final MessageLoop loop;
  private final Forwarder forwarder;
  private final String ownSigner;
  private final Optional<Curve> curve;
  private final MessageAddress publishers;
  private final MessageAddress subscribers;
  private final Optional<MessageAddress> resumes;

  private Proxy(Platform platform, Nonces nonces, Options options, MessageLoop loop, boolean paces)
      throws IOException {
    this.platform = platform;
    this.options = options;
    this.loop = loop;
    forwarder = new Forwarder(options, platform::count, loop::backlog);
    var files = new KeyFiles(platform);
    var signers = new HashSet<>(options.get(ProxyOptions.SIGNERS));
    ownSigner = files.signer(Optional.empty()).publicKey();
    signers.add(ownSigner);
    var clients = new HashSet<>(options.get(ProxyOptions.CURVE_CLIENTS));
    // Made even while CURVE is off, since a client needs it before it makes a key of its own.
    String ownCurve = files.curvePublic(files.curveSecret(Optional.empty()));
    if (clients.isEmpty()) {
      curve = Optional.empty();
    } else {
      clients.add(ownCurve);
      curve =
          Optional.of(new Curve(files.curveSecret(options.find(ProxyOptions.CURVE_KEY)), clients));
    }
    var admission =
        new Admission(
            platform.wire(),
            platform.crypto(),
            signers,
            options.get(ProxyOptions.REQUIRE_CLAIMS),
            nonces);
    var intake = new Intake(platform, forwarder, admission, loop, CLOCK, paces);
    publishers =
        listen(
            ProxyOptions.PUBLISHERS,
            Role.PULL,
            options.get(ProxyOptions.MAX_MESSAGE).intValue(),
            intake);
    subscribers = listen(ProxyOptions.SUBSCRIBERS, Role.XPUB, MAX_REQUEST, new Subscriptions());
    resumes =
        options.find(ProxyOptions.RESUMES).isEmpty()
            ? Optional.empty()
            : Optional.of(
                listen(ProxyOptions.RESUMES, Role.PULL, MAX_REQUEST, new Resumes(intake)));
    loop.execute(this::compact);
    loop.execute(this::tellStranded);
  }

  public static Proxy start(Platform platform, Nonces nonces, Options options) throws IOException {
    ProxyOptions.check(options);
    MessageTransport transport = ProxyOptions.transport(platform.transports(), options);
    MessageLoop loop = transport.open("hyprstream-proxy");
    try {
      return new Proxy(
          platform, nonces, options, loop, transport.can(MessageTransport.Ability.PACING));
    } catch (IOException | RuntimeException e) {
      loop.close();
      throw e;
    }
  }

  /** The public key that a client of this address has to expect, if it uses CURVE. */
  public Optional<String> serverKey(MessageAddress address) {
    return curveAt(address).map(keys -> new KeyFiles(platform).curvePublic(keys.secretKey()));
  }

  @Override
  public String publishers() {
    return publishers.toString();
  }

  @Override
  public String subscribers() {
    return subscribers.toString();
  }

  @Override
  public Optional<String> resumes() {
    return resumes.map(Object::toString);
  }

  @Override
  public Counters counters() {
    return platform.counters();
  }

  @Override
  public String address() {
    return publishers
        + " -> "
        + subscribers
        + resumes.map(at -> " (resumes " + at + ")").orElse("");
  }

  @Override
  public void close() {
    loop.close();
  }

  /** Takes no new streams from other homes. */
  public void drain() {
    loop.execute(() -> forwarder.drain(ownSigner));
  }

  /** Blocks until the streams under way have ended, and at the deadline tells those left. */
  public void finish(Instant deadline) {
    var finished = new CompletableFuture<Void>();
    loop.execute(() -> finish(deadline, finished));
    Duration most = Duration.between(CLOCK.instant(), deadline);
    finished.completeOnTimeout(null, Math.max(0, most.toSeconds()) + 2, TimeUnit.SECONDS).join();
  }

  private void finish(Instant deadline, CompletableFuture<Void> finished) {
    if (!loop.isOpen() || forwarder.isIdle(CLOCK.millis())) {
      finished.complete(null);
    } else if (CLOCK.instant().isBefore(deadline)) {
      loop.schedule(TICK, () -> finish(deadline, finished));
    } else {
      forwarder.cutOff(CLOCK.millis());
      loop.schedule(TICK, () -> finished.complete(null));
    }
  }

  static void countRefused(Platform platform, Peer.Ending ending) {
    if (ending == Peer.Ending.REFUSED) {
      platform.count("refused.connection");
    }
  }

  private Optional<Curve> curveAt(MessageAddress address) {
    return address instanceof MessageAddress.Tcp ? curve : Optional.empty();
  }

  private MessageAddress listen(
      Option<MessageAddress> socket, Role role, int maxMessage, Peer.Handler handler)
      throws IOException {
    MessageAddress address = ProxyOptions.located(options.get(socket), options);
    return loop.listen(
        address,
        new SocketSettings(
            role, curveAt(address), maxMessage, options.get(ProxyOptions.MAX_CONNECTIONS)),
        handler);
  }

  private void compact() {
    loop.schedule(options.get(ProxyOptions.COMPACT_INTERVAL), this::compact);
    forwarder.compact(CLOCK.millis());
  }

  private void tellStranded() {
    loop.schedule(Duration.ofSeconds(1), this::tellStranded);
    forwarder.tellStranded(CLOCK.millis());
  }

  private final class Subscriptions implements Peer.Handler {
    @Override
    public void received(Peer peer, List<byte[]> frames) {
      String event = new String(frames.get(0), UTF_8);
      if (event.startsWith("\1" + Wire.NOTICES)) {
        forwarder.attend(peer, event.endsWith(Wire.NOTICES_MIDWAY), CLOCK.millis());
      } else if (event.startsWith("\1")) {
        forwarder.subscribe(peer, event.substring(1), CLOCK.millis());
      } else if (event.startsWith("\0")) {
        forwarder.unsubscribe(peer, event.substring(1));
      } else {
        platform.count("dropped.malformed");
      }
    }

    @Override
    public void drained(Peer peer) {
      forwarder.drained(peer);
    }

    @Override
    public void closed(Peer peer, Peer.Ending ending, String reason) {
      forwarder.disconnected(peer);
      countRefused(platform, ending);
    }
  }

  private final class Resumes implements Peer.Handler {
    private final Intake intake;

    Resumes(Intake intake) {
      this.intake = intake;
    }

    @Override
    public void received(Peer peer, List<byte[]> frames) {
      try {
        intake.resume(frames.get(0));
      } catch (CodecException e) {
        platform.count("dropped.malformed");
      }
    }

    @Override
    public void closed(Peer peer, Peer.Ending ending, String reason) {
      countRefused(platform, ending);
    }
  }
}
