package dev.sluice.protocol.iota;

import dev.sluice.protocol.iota.ddml.Bytes;

/**
 * What to publish as one packet.
 *
 * @param open readable by anyone who finds the message
 * @param masked readable by the recipients of the latest Keyload
 * @param signed whether to sign it, or else only tag it, which any recipient could have done
 */
public record Payloads(Bytes open, Bytes masked, boolean signed) {
  /** The most that both payloads may hold together. */
  public static final int MAX_BYTES = 4 << 20;

  public Payloads {
    if ((long) open.length() + masked.length() > MAX_BYTES) {
      throw new IllegalArgumentException("a packet holds at most 4 MiB; send more as a stream");
    }
  }

  public static Payloads signed(Bytes open, Bytes masked) {
    return new Payloads(open, masked, true);
  }

  public static Payloads tagged(Bytes open, Bytes masked) {
    return new Payloads(open, masked, false);
  }
}
