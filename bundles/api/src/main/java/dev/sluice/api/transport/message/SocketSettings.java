package dev.sluice.api.transport.message;

import java.util.Optional;
import java.util.Set;

/**
 * How a socket behaves.
 *
 * @param curve absent for a plain socket
 * @param maxMessage the most bytes in a message received; a peer that sends more is dropped
 * @param maxPeers the most connections to a listener
 */
public record SocketSettings(Role role, Optional<Curve> curve, int maxMessage, int maxPeers) {
  /** What a socket tells its peers that it is. Routing and filtering are left to the handler. */
  public enum Role {
    PUSH,
    PULL,
    XPUB,
    SUB
  }

  /**
   * CURVE's keys, each as 64 lower-case hex digits.
   *
   * @param peers the clients that a listener admits, or the one server that a client expects
   */
  public record Curve(String secretKey, Set<String> peers) {
    @Override
    public String toString() {
      return "CURVE with " + peers;
    }
  }
}
