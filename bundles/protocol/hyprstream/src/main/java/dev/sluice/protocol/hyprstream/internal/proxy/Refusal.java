package dev.sluice.protocol.hyprstream.internal.proxy;

import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.util.Locale;

/** Why a registration is refused. Each has a counter, {@code hyprstream.refused.NAME}. */
enum Refusal {
  MALFORMED("it is malformed"),
  UNTRUSTED("its signer is not among the trusted-signers"),
  STALE("its timestamp is too old or too new; are the clocks right?"),
  FORGED("its signature is wrong"),
  SCOPE("its claims do not cover the topic"),
  EXPIRED("it has expired"),
  REPLAYED("its nonce has been used"),
  TAKEN("another signer has the topic"),
  FULL("the proxy is full"),
  PACE("the proxy's transport cannot pace a publisher; add pace=false on the sending side"),
  STOPPING(Wire.STOPPING),
  STORE("the store of nonces cannot be reached");

  private final String reason;

  Refusal(String reason) {
    this.reason = reason;
  }

  String counter() {
    return "refused." + name().toLowerCase(Locale.ROOT);
  }

  String message() {
    return "the registration was refused: " + reason;
  }
}
