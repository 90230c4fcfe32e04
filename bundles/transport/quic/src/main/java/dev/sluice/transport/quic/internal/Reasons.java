package dev.sluice.transport.quic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import io.netty.handler.codec.quic.QuicClosedChannelException;
import io.netty.handler.codec.quic.QuicConnectionCloseEvent;
import java.net.PortUnreachableException;
import java.time.Duration;
import java.util.Locale;

/** Puts the failures of sockets, TLS and QUIC into a user's words. */
final class Reasons {
  private Reasons() {}

  static String ofSocket(Throwable cause) {
    String message = StreamException.describe(cause);
    String lower = message.toLowerCase(Locale.ROOT);
    if (cause instanceof PortUnreachableException) {
      return "nothing is listening on that UDP port";
    }
    if (lower.contains("in use")) {
      return "the port is already in use";
    }
    if (lower.contains("assign requested address")) {
      return "that is not an address of this machine";
    }
    return message;
  }

  static String ofHandshake(Throwable cause, LinkSettings settings) {
    if (cause instanceof QuicClosedChannelException closed) {
      QuicConnectionCloseEvent event = closed.event();
      return event == null ? "no answer" : ofPeer(event, settings);
    }
    return "the handshake failed: " + StreamException.describe(cause);
  }

  static String ofPeer(QuicConnectionCloseEvent event, LinkSettings settings) {
    String text = text(event);
    if (event.isApplicationClose()) {
      return text;
    }
    if (event.isTlsError()) {
      return ofAlert(QuicConnectionCloseEvent.extractTlsError(event.error()), settings);
    }
    return "the peer closed the connection"
        + (event.error() == 0 ? "" : " with QUIC error 0x%x".formatted(event.error()))
        + (text.isEmpty() ? "" : ": " + text);
  }

  static String ofSilence(Duration time) {
    return "no answer for "
        + (time.toMillisPart() == 0 ? time.toSeconds() + "s" : time.toMillis() + "ms");
  }

  /** The alerts of RFC 8446, section 6. */
  private static String ofAlert(int alert, LinkSettings settings) {
    String refused =
        "the peer refused this node's certificate " + settings.identity().certificate();
    return switch (alert) {
      case 45 -> refused + " because it has expired";
      case 42, 43, 44, 46, 48, 49, 51, 116 ->
          refused + " as untrusted; both sides need keys from the same authority";
      case 120 -> "the peer does not speak " + settings.protocol();
      default ->
          "the peer ended the handshake with TLS alert "
              + alert
              + "; check its certificate and this node's";
    };
  }

  private static String text(QuicConnectionCloseEvent event) {
    try {
      return new String(event.reason(), UTF_8);
    } catch (NullPointerException noReason) {
      // Netty clones the reason, which is null where the peer gave none.
      return "";
    }
  }
}
