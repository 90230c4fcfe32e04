package dev.sluice.protocol.hyprstream.internal.client;

import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.api.transport.message.SocketSettings.Curve;
import dev.sluice.api.transport.message.SocketSettings.Role;
import java.time.Duration;
import java.util.Optional;

/** The way to a proxy. */
record Line(MessageLoop loop, MessageAddress address, Optional<Curve> curve) {
  /** How often a client looks at its deadlines, and tries again to connect. */
  static final Duration TICK = Duration.ofMillis(200);

  /** How long a proxy that has never answered is waited for. */
  static final Duration FIRST_CONTACT = Duration.ofSeconds(5);

  private static final int MAX_MESSAGE = 64 << 20;

  void connect(Role role, Peer.Handler handler) {
    loop.connect(
        address,
        new SocketSettings(
            role, address instanceof MessageAddress.Tcp ? curve : Optional.empty(), MAX_MESSAGE, 1),
        handler);
  }

  Line to(MessageAddress other) {
    return new Line(loop, other, curve);
  }

  StreamException failure(String reason) {
    return new StreamException(describe(reason));
  }

  OutageException outage(String reason) {
    return new OutageException(describe(reason), null);
  }

  private String describe(String reason) {
    return "hyprstream proxy " + address + ": " + reason;
  }

  static boolean passed(Duration time, long sinceNanos) {
    return System.nanoTime() - sinceNanos >= time.toNanos();
  }
}
