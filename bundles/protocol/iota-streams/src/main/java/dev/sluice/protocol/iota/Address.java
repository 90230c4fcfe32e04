package dev.sluice.protocol.iota;

import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a message is. A channel is known by the address of its Announce.
 *
 * @param channel the Author's public key and an index, 40 bytes
 * @param id the message's id, 12 bytes
 */
public record Address(Bytes channel, Bytes id) {
  private static final Pattern FORM = Pattern.compile("(\\p{XDigit}{80}):(\\p{XDigit}{24})");

  public Address {
    if (channel.length() != 40 || id.length() != 12) {
      throw new IllegalArgumentException("an address is 40 bytes and 12");
    }
  }

  /** Reads {@code CHANNEL:ID} in hex, or throws {@link IllegalArgumentException}. */
  public static Address parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException("an address is 80 hex digits, a colon and 24 more");
    }
    return new Address(Bytes.fromHex(parts.group(1)), Bytes.fromHex(parts.group(2)));
  }

  public Identifier author() {
    return new Identifier(channel.slice(0, 32));
  }

  /** All 52 bytes. */
  public Bytes bytes() {
    return Bytes.concat(channel, id);
  }

  @Override
  public String toString() {
    return channel.hex() + ":" + id.hex();
  }
}
